using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;

namespace AuctionPlatform.Grains.Rounds;

/// <summary>Records and settles a round in one commit. It needs no grain: nothing follows, and the fence on a new stream settles any race.</summary>
public sealed class InstantRounds(RoundServices services)
{
    public async Task<Result<Creation>> RunAsync(
        string id,
        RoundTerms terms,
        IReadOnlyList<Bid> bids,
        string? by,
        CancellationToken cancel
    )
    {
        if (services.Journal.IsFull)
        {
            return Refusals.Busy;
        }

        var played = await services.Workers.TryPlayAsync(
            Workers.IsLong(terms, bids.Count),
            () => Play(id, terms, bids, by, cancel),
            cancel
        );
        if (played.Refused)
        {
            return played.Refusal;
        }

        var (events, reply) = played.Value;
        if (!services.Journal.HasRoomFor(events))
        {
            return Refusals.Busy;
        }

        return await services.Journal.AppendTo(Streams.OfRound(id), 0).Append(events) switch
        {
            Commit.Stored => new Creation(reply, IsNew: true),
            Commit.Conflict => await RepeatAsync(reply, by, events[0].Request),
            _ => Refusals.NotConfirmed,
        };
    }

    private Result<Played> Play(
        string id,
        RoundTerms terms,
        IReadOnlyList<Bid> bids,
        string? by,
        CancellationToken cancel
    )
    {
        var now = services.Clock.Now;
        var opened = RoundRules.Open(id, terms, BidSource.Operator, now);
        if (opened.Refused)
        {
            return opened.Refusal;
        }

        using var log = new RoundLog(services.Key, id);
        List<StoredEvent> events =
        [
            log.Add(opened.Value with { By = by }, request: RoundRequest.Digest(log.Chain, terms, bids)),
        ];
        List<Exact> amounts = [];
        List<Rejection> rejected = [];
        foreach (var bid in bids)
        {
            var secret = SealedBid.Of(bid.Amount);
            var placed = RoundRules.Bid(log.State, bid, secret.Commit(), now);
            if (placed.Refused)
            {
                rejected.Add(new(bid.Bidder, placed.Refusal.Message));
                continue;
            }

            events.Add(log.Add(placed.Value, secret.Seal(log.Cipher, placed.Value)));
            amounts.Add(bid.Amount);
        }

        events.Add(log.Add(RoundRules.Close(log.State, now) with { By = by }));
        var ending = log.State.IsFinished
            ? null
            : Settler.Settle(log, bid => amounts[bid.Index - 1], services.Clock, cancel);
        return new Played(
            [.. events, .. ending?.Events ?? []],
            log.State.ViewAt(now) with
            {
                Outcome = ending?.Outcome,
                Rejected = rejected,
            }
        );
    }

    private async Task<Result<Creation>> RepeatAsync(RoundView reply, string? by, byte[]? request)
    {
        var loaded = await services.Archive.LoadAsync(reply.Id);
        if (loaded.Refused)
        {
            return loaded.Refusal;
        }

        using var first = loaded.Value;

        // A cancelled round's bids stay sealed, so another operator must not be able to test guesses at them.
        if (first.State.Phase == RoundStatus.Cancelled && first.State.Opened.By != by)
        {
            return RoundRequest.Differs(reply.Id);
        }

        return first.Events[0].Request.AsSpan().SequenceEqual(request)
            ? new Creation(
                first.State.ViewAt(services.Clock.Now) with
                {
                    Outcome = first.Recorded()?.Outcome,
                    Rejected = reply.Rejected,
                },
                IsNew: false
            )
            : RoundRequest.Differs(reply.Id);
    }

    private sealed record Played(StoredEvent[] Events, RoundView Reply);
}
