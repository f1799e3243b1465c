using System.Text;
using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.EventStore.Series;

namespace AuctionPlatform.Server.Rounds;

/// <summary>A round as read from the database, every tag checked, and what can be computed from it.</summary>
public sealed partial class StoredRound : IDisposable
{
    private readonly IReadOnlyList<string> _handovers;

    internal StoredRound(MasterKey key, string id, IReadOnlyList<StoredEvent> events)
    {
        Log = new(key, id);
        Events = events;
        _handovers = key.History.Handovers;
        foreach (var stored in events)
        {
            Log.Accept(stored);
        }
    }

    public RoundState State => Log.State;

    internal RoundEvents Log { get; }

    /// <summary>Where it is stored, if it is a draw.</summary>
    internal FoundDraw? Draw { get; init; }

    internal IReadOnlyList<StoredEvent> Events { get; }

    public string[] EntryTexts() => [.. Events.Select(stored => Encoding.UTF8.GetString(stored.Entry))];

    /// <summary>
    /// The bundle of a finished round: whole, or with the money of <paramref name="onlyBidder"/> alone.
    /// </summary>
    public AuditBundle Bundle(LogSigner signer, string? onlyBidder)
    {
        var bundle = new AuditBundle(AuditBundle.FormatOf(State), EntryTexts(), Checkpoint(signer), [], [])
        {
            VoidBids = VoidEvidence(onlyBidder),
        };

        // Whoever holds an earlier key, or a receipt that one signed, needs the way from it to this one.
        if (_handovers.Count > 0)
        {
            bundle = bundle with { Format = AuditBundle.FormatOf(State, hasHandovers: true), Handovers = _handovers };
        }

        if (Recorded() is not { } recorded)
        {
            return bundle;
        }

        return bundle with
        {
            Openings = [.. State.StandingBids().Where(bid => (onlyBidder ?? bid.Bidder) == bid.Bidder).Select(Opening)],
            Payments = [.. recorded.Openings().Where(payment => (onlyBidder ?? payment.Bidder) == payment.Bidder)],
            Outcome = onlyBidder is null ? recorded.Outcome : Settlement.PrivateCopy(recorded.Outcome, onlyBidder),
        };
    }

    /// <summary>Computes a settled round again from its terms and bids, perhaps with some terms changed.</summary>
    public Result<Replay> Replay(WhatIf change, CancellationToken cancel)
    {
        if (Recorded() is not { } recorded)
        {
            return RoundRules.NoOutcome(State);
        }

        var terms = change.ApplyTo(State.Terms);

        // Unchanged terms keep the round's own version of the mechanism. Changed ones get today's.
        var outcome =
            terms == State.Terms
                ? SettleAgain(cancel)
                : Auctioneer.SettleToCompare(new(terms, BidsUnder(terms)), cancel);
        return new Replay(outcome, Json(outcome).AsSpan().SequenceEqual(Json(recorded.Outcome)));

        static byte[] Json(Outcome outcome) => JsonSerializer.SerializeToUtf8Bytes(outcome, AuctionJson.Options);
    }

    public void Dispose() => Log.Dispose();

    internal OutcomeSecret? Recorded() =>
        State.Last is Settled settled ? OutcomeSecret.Open(Log.Cipher, settled.Index, Events[settled.Index]) : null;

    internal Exact AmountOf(BidPlaced bid) => Exact.Parse(Opening(bid).Amount);

    private Outcome SettleAgain(CancellationToken cancel)
    {
        var partition = Settlement.PartitionByRanking(State, () => Settlement.Ranking(State, AmountOf), cancel);
        return Settlement.Price(State, partition, AmountOf, cancel);
    }

    private Opening Opening(BidPlaced bid)
    {
        if (bid.Envelope is not null)
        {
            return UnsealedOpening(bid);
        }

        var secret = BidSecret.Open(Log.Cipher, bid, Events[bid.Index]);
        return new(bid.Index, secret.Amount, Convert.ToBase64String(secret.Salt));
    }

    private IReadOnlyList<Bid> BidsUnder(Terms terms) =>
        [
            .. Settlement
                .OpenBids(State, AmountOf)
                .Select(bid => terms.Mechanism == Auctioneer.PersonalMechanism ? bid : bid with { Weights = null }),
        ];
}
