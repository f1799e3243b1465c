using AuctionPlatform.EventStore.Instant;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// Records and settles a round in one commit. It needs no grain: nothing follows, and the fence on a new stream settles
/// any race.
/// </summary>
public sealed class InstantRounds(RoundServices services, DatabaseFormat format)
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
        var opened = RoundRules.Open(id, terms, BidSource.Operator, services.Clock.Now);
        if (opened.Refused)
        {
            return opened.Refusal;
        }

        var play = new InstantPlay(opened.Value with { By = by });
        foreach (var bid in bids)
        {
            play.Bid(bid);
        }

        play.Finish(services.Clock, cancel);
        var key = services.Key;
        var round = play.ToStore(RoundRequest.Digest(new TagChain(key, Streams.OfRound(id)), terms, bids));

        // A node of release 1.0.0 cannot read a pack.
        var isPacked = format.IsAtLeast(2) && RoundPack.CanHold(round);
        return new Played(isPacked ? RoundPack.Rows(round, key) : round.Events(key), play.Reply());
    }

    private async Task<Result<Creation>> RepeatAsync(RoundView reply, string? by, byte[]? request)
    {
        var loaded = await services.Loader.LoadAsync(reply.Id);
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
