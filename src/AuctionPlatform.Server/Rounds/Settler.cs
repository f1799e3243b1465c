using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace AuctionPlatform.Server.Rounds;

/// <summary>The entries that follow a close, the events that store them, and the outcome if there is one.</summary>
internal sealed record FinalEntries(Entry[] Entries, StoredEvent[] Events, Outcome? Outcome);

/// <summary>The last two entries of a round that settles, and what their commitments hide.</summary>
internal sealed record PricedRound(Partitioned Partitioned, Settled Settled, OutcomeSecret Secret);

internal static class Settler
{
    private static readonly Histogram<double> Duration = Telemetry.Seconds(
        "auction.settlement.duration",
        "Time to partition and price a round."
    );

    /// <summary>Settles a closed round, and adds that to its log.</summary>
    public static FinalEntries Settle(
        RoundEvents log,
        Func<BidPlaced, Exact> amountOf,
        Clock clock,
        CancellationToken cancel
    )
    {
        var (partitioned, settled, secret) = Decide(log.State, amountOf, SaltSeed.New(), clock, cancel);
        StoredEvent[] events = [log.Add(partitioned), log.Add(settled, secret.Seal(log.Cipher, settled.Index))];
        return new([partitioned, settled], events, secret.Outcome);
    }

    /// <summary>Fixes a closed round's partition, which sees no amount, and then prices it.</summary>
    public static PricedRound Decide(
        RoundState round,
        Func<BidPlaced, Exact> amountOf,
        SaltSeed seed,
        Clock clock,
        CancellationToken cancel
    )
    {
        var started = Stopwatch.GetTimestamp();
        using var trace = Telemetry.Traces.StartActivity("settle")?.SetTag("auction.round", round.Id);

        var partition = Settlement.PartitionByRanking(round, () => Settlement.Ranking(round, amountOf), cancel);
        var partitioned = new Partitioned(
            round.Id,
            round.Size,
            round.Stamp(clock.Now),
            partition.Bundles,
            partition.Certificate,
            partition.Warnings
        );

        var secret = OutcomeSecret.Of(Settlement.Price(round, partition, amountOf, cancel), round.Terms, seed);
        var now = clock.Now;
        var settledAt = now > partitioned.At ? now : partitioned.At;
        var settled = new Settled(round.Id, partitioned.Index + 1, settledAt, secret.Commit());

        Duration.Record(
            Stopwatch.GetElapsedTime(started).TotalSeconds,
            new KeyValuePair<string, object?>("mechanism", round.Terms.Mechanism)
        );
        return new(partitioned, settled, secret);
    }
}
