using System.Diagnostics;
using System.Diagnostics.Metrics;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;

namespace AuctionPlatform.Grains.Rounds;

/// <summary>The entries that follow a close, the events that store them, and the outcome if there is one.</summary>
internal sealed record Ending(Entry[] Entries, StoredEvent[] Events, Outcome? Outcome);

internal static class Settler
{
    private static readonly Histogram<double> Duration = Telemetry.Seconds(
        "auction.settlement.duration",
        "Time to partition, price and seal a round."
    );

    /// <summary>Adds the partition to a closed round's log, and only then opens the bids and adds the settlement.</summary>
    public static Ending Settle(RoundLog log, Func<BidPlaced, Exact> amountOf, Clock clock, CancellationToken cancel)
    {
        var round = log.State;
        var started = Stopwatch.GetTimestamp();
        using var trace = Telemetry.Traces.StartActivity("settle")?.SetTag("auction.round", round.Id);

        var partition = Settlement.Partition(round, cancel);
        var partitioned = new Partitioned(
            round.Id,
            round.Size,
            round.Stamp(clock.Now),
            partition.Bundles,
            partition.Certificate,
            partition.Warnings
        );
        var first = log.Add(partitioned);

        var secret = SealedOutcome.Of(Settlement.Price(round, partition, amountOf), round.Terms);
        var settled = new Settled(round.Id, round.Size, round.Stamp(clock.Now), secret.Commit());
        var second = log.Add(settled, secret.Seal(log.Cipher, settled.Index));

        Duration.Record(
            Stopwatch.GetElapsedTime(started).TotalSeconds,
            new KeyValuePair<string, object?>("mechanism", round.Terms.Mechanism)
        );
        return new([partitioned, settled], [first, second], secret.Outcome);
    }
}
