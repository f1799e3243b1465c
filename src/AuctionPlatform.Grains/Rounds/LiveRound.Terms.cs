using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Storage.Events;

namespace AuctionPlatform.Grains.Rounds;

// This part opens a round, shows it and amends it.
internal sealed partial class LiveRound
{
    public async Task<Result<Creation>> OpenAsync(RoundTerms terms, string? by = null)
    {
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            if (services.Journal.IsFull)
            {
                return Refusals.Busy;
            }

            // Most ids are new, so it writes without reading first, and lets the fence say if this one is not.
            var opened = RoundRules.Open(id, terms, BidSource.Bidders, Now);
            var mayBeNew = _session is null && _loading is null;
            if (!opened.Refused && mayBeNew && await TryCreateAsync(opened.Value with { By = by }) is { } created)
            {
                return created;
            }

            var repeat = await RunAsync(null, session => Repeat(session, terms));
            if (repeat.Refusal?.Kind != RefusalKind.NotFound)
            {
                return repeat;
            }

            if (opened.Refused)
            {
                return opened.Refusal;
            }

            // Another call was looking for the round, and found none. Now the way is free.
        }

        return Refusals.NotConfirmed;
    }

    public Task<Result<RoundView>> ViewAsync(string? viewer) => RunAsync<RoundView>(viewer, session =>
        {
            var view = session.State.ViewAt(Now);
            return viewer is not null && session.State.HasVoidedBid(viewer) ? view with { BidVoided = true } : view;
        });

    public Task<Result<RoundView>> AmendAsync(Amendment amendment, string? idempotencyKey = null, string? by = null) =>
        RunAsync(null, session => Amend(session, amendment, idempotencyKey, by), mustBeCurrent: true);

    /// <summary>The reply to the request, or null if the id is taken.</summary>
    private async Task<Result<Creation>?> TryCreateAsync(Opened opened)
    {
        var session = new RoundSession(opened, services.Key, services.Journal);
        _session = session;
        var view = session.State.ViewAt(Now);
        return await session.Appender.Flushed switch
        {
            Commit.Stored => new(new Creation(view, IsNew: true)),
            Commit.Conflict => null,
            _ => new(Refusal: Refusals.NotConfirmed),
        };
    }

    private Result<Creation> Repeat(RoundSession session, RoundTerms terms)
    {
        if (!session.WasOpenedBy(terms))
        {
            return RoundRequest.Differs(id);
        }

        return new Creation(session.State.ViewAt(Now), IsNew: false);
    }

    private Result<RoundView> Amend(RoundSession session, Amendment amendment, string? idempotencyKey, string? by)
    {
        var request = session.DigestOf(amendment, idempotencyKey);
        if (session.IndexOf(request) is not null || RoundRules.RepeatsAmendment(session.State, amendment))
        {
            return session.State.ViewAt(Now);
        }

        if (services.Journal.IsFull)
        {
            return Refusals.Busy;
        }

        var amended = RoundRules.Amend(session.State, amendment, Now);
        if (amended.Refused)
        {
            return amended.Refusal;
        }

        session.Append(amended.Value with { By = by }, request: request, alarm: new(amended.Value.ClosesAt));
        return session.State.ViewAt(Now);
    }
}
