using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Grains.Rounds;

// This part cancels, closes and settles a round.
internal sealed partial class LiveRound
{
    // Should this silo die while it settles, another takes over after this long.
    private static readonly TimeSpan SettlementGrace = TimeSpan.FromSeconds(2);

    public Task<Result<RoundView>> CancelAsync(string reason, string? by = null) =>
        RunAsync(null, session => Cancel(session, reason, by));

    /// <summary>Ends the bidding if it has not ended. Settlement then follows by itself.</summary>
    public Task<Result<RoundView>> CloseAsync(string? by = null) =>
        RunAsync(null, session => CloseOnRequest(session, by));

    /// <summary>Ends when the settlement under way does: in null, or in the reason that it failed.</summary>
    public Task<Refusal?> SettlementAsync() => _session?.Settling ?? Task.FromResult<Refusal?>(null);

    public Task<Result<Outcome>> OutcomeAsync(string? viewer) =>
        RunAsync(viewer, session => OutcomeFor(session, viewer));

    private static Result<Outcome> OutcomeFor(RoundSession session, string? viewer)
    {
        if (session.Outcome is not { } outcome)
        {
            return RoundRules.NoOutcome(session.State);
        }

        if (viewer is null || session.State.Terms.Disclosure == Disclosure.Public)
        {
            return outcome;
        }

        return Settlement.PrivateCopy(outcome, viewer);
    }

    private Result<RoundView> Cancel(RoundSession session, string reason, string? by)
    {
        var isRepeat = session.State.Last is Cancelled earlier && earlier.Reason == reason;
        if (isRepeat)
        {
            return session.State.ViewAt(Now);
        }

        var cancelled = RoundRules.Cancel(session.State, reason, Now);
        if (cancelled.Refused)
        {
            return cancelled.Refusal;
        }

        session.Append(cancelled.Value with { By = by }, alarm: Alarm.Off);
        return session.State.ViewAt(Now);
    }

    private Result<RoundView> CloseOnRequest(RoundSession session, string? by)
    {
        var now = Now;
        if (session.State.Phase != RoundStatus.Open)
        {
            return session.State.ViewAt(now);
        }

        if (RoundRules.RefuseClose(session.State, now) is { } refusal)
        {
            return refusal;
        }

        Close(session, now, by);
        return session.State.ViewAt(now);
    }

    // Whatever call finds a round overdue, or closed with no outcome, moves it on.
    private void CatchUp(RoundSession session)
    {
        var now = Now;
        if (RoundRules.IsOverdue(session.State, now))
        {
            Close(session, now, by: null);
            return;
        }

        var isSettling = session.Settling is { IsCompleted: false };
        if (session.State.Phase == RoundStatus.Closed && !isSettling)
        {
            session.Settling = SettleAsync(session);
        }
    }

    private void Close(RoundSession session, DateTimeOffset now, string? by)
    {
        var entry = RoundRules.Close(session.State, now) with { By = by };
        if (entry is Cancelled)
        {
            session.Append(entry, alarm: Alarm.Off);
            return;
        }

        session.Append(entry, alarm: new(now + SettlementGrace));
        session.Settling = SettleAsync(session);
    }

    private Task<Refusal?> SettleAsync(RoundSession session) =>
        session.State.Terms.Trustees is null
            ? SettleAsync(session, history => Settler.Settle(history.Log, history.AmountOf, services.Clock, stopping))
            : SettleWithTrusteesAsync(session);

    // It reads the stream again, so the outcome follows from what is stored, and an edited row is found first.
    private async Task<Refusal?> SettleAsync(RoundSession session, Func<RoundHistory, Ending> settle)
    {
        if (await session.Appender.Flushed != Commit.Stored)
        {
            return Refusals.NotConfirmed;
        }

        var loaded = await services.Archive.LoadAsync(id);
        if (loaded.Refused)
        {
            Forget(session);
            return loaded.Refusal;
        }

        using var history = loaded.Value;
        if (history.State.Last is not Closed || history.State.Size != session.State.Size)
        {
            Forget(session);
            return Refusals.NotConfirmed;
        }

        return await SettleStoredAsync(session, history, settle);
    }

    private async Task<Refusal?> SettleStoredAsync(
        RoundSession session,
        RoundHistory history,
        Func<RoundHistory, Ending> settle
    )
    {
        try
        {
            var ending = await services.Workers.RunAsync(
                history.State.Terms.Trustees is not null || Workers.IsLong(history.State.Terms, history.State.BidCount),
                () => settle(history),
                stopping
            );
            session.Finish(ending);
            return await session.Appender.Flushed == Commit.Stored ? null : Refusals.NotConfirmed;
        }
        catch (OperationCanceledException)
        {
            return Refusal.Unavailable("The round is moving to another silo, which will settle it.");
        }
        catch (Exception fault)
        {
            LogSettlementFailed(services.Logger, fault, id);
            return Refusal.Unavailable(
                $"Round '{id}' could not be settled, and will be tried again. The node's log has the cause."
            );
        }
    }

    [LoggerMessage(LogLevel.Error, "Round {Round} could not be settled")]
    private static partial void LogSettlementFailed(ILogger logger, Exception fault, string round);
}
