using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Grains.Rounds;

/// <summary>
/// One round's life on a node: read it, decide, append, wait for the commit, reply. Calls interleave on a single-threaded
/// scheduler, so the next bid is decided while the last is still being written. This part holds the life cycle.
/// </summary>
internal sealed partial class LiveRound(string id, RoundServices services, CancellationToken stopping) : IDisposable
{
    private const int Attempts = 3;

    // Should this silo die while it settles, another takes over after this long.
    private static readonly TimeSpan SettlementGrace = TimeSpan.FromSeconds(2);

    private RoundSession? _session;
    private Task<Result<RoundSession>>? _loading;

    public bool IsOpen => _session?.State.Phase == RoundStatus.Open;

    private DateTimeOffset Now => services.Clock.Now;

    public async Task<Result<Creation>> OpenAsync(RoundTerms terms)
    {
        if (services.Journal.IsFull)
        {
            return Refusals.Busy;
        }

        // Most ids are new, so it writes without reading first, and lets the fence say if this one is not.
        var opened = RoundRules.Open(id, terms, BidSource.Bidders, Now);
        if (!opened.Refused && _session is null && _loading is null)
        {
            var fresh = _session = new(opened.Value, services.Key, services.Journal);
            var view = fresh.State.ViewAt(Now);
            if (await fresh.Appender.Flushed is var fate and not Commit.Conflict)
            {
                return fate == Commit.Stored ? new Creation(view, IsNew: true) : Refusals.NotConfirmed;
            }
        }

        var repeat = await RunAsync<Creation>(null, session =>
            session.WasOpenedBy(terms)
                ? new Creation(session.State.ViewAt(Now), IsNew: false)
                : RoundRequest.Differs(id)
        );
        return repeat.Refusal?.Kind == RefusalKind.NotFound ? opened.Refusal ?? await OpenAsync(terms) : repeat;
    }

    public Task<Result<RoundView>> ViewAsync(string? viewer) =>
        RunAsync<RoundView>(viewer, session => session.State.ViewAt(Now));

    public Task<Result<Outcome>> OutcomeAsync(string? viewer) =>
        RunAsync<Outcome>(viewer, session => session.Outcome switch
            {
                null => RoundRules.NoOutcome(session.State),
                var outcome when viewer is null || session.State.Terms.Disclosure == Disclosure.Public => outcome,
                var outcome => Settlement.PrivateCopy(outcome, viewer),
            });

    public Task<Result<RoundView>> CancelAsync(string reason) => RunAsync<RoundView>(null, session =>
        {
            if (session.State.Last is not Cancelled earlier || earlier.Reason != reason)
            {
                var cancelled = RoundRules.Cancel(session.State, reason, Now);
                if (cancelled.Refused)
                {
                    return cancelled.Refusal;
                }

                session.Append(cancelled.Value, alarm: Alarm.Off);
            }

            return session.State.ViewAt(Now);
        });

    /// <summary>Ends the bidding if it has not ended. Settlement then follows by itself.</summary>
    public Task<Result<RoundView>> CloseAsync() => RunAsync<RoundView>(null, session =>
        {
            if (session.State.Phase == RoundStatus.Open)
            {
                Close(session);
            }

            return session.State.ViewAt(Now);
        });

    /// <summary>Ends when the settlement under way does: in null, or in the reason that it failed.</summary>
    public Task<Refusal?> SettlementAsync() => _session?.Settling ?? Task.FromResult<Refusal?>(null);

    public void Dispose() => _session?.Dispose();

    /// <summary>Decides in memory, and holds the answer back, a refusal too, until all that it rests on is committed.</summary>
    /// <param name="viewer">The bidder that asks, if the caller is one.</param>
    /// <param name="decide">It may run more than once.</param>
    /// <param name="mustBeCurrent">Whether to look for a rival's entries even when nothing is written, and so no fence is met.</param>
    private async Task<Result<T>> RunAsync<T>(
        string? viewer,
        Func<RoundSession, Result<T>> decide,
        bool mustBeCurrent = false
    )
        where T : class
    {
        for (var attempt = 1; ; attempt++)
        {
            var loaded = _session is { Appender.HasFailed: false } current ? current : await (_loading ??= LoadAsync());
            if (loaded.Refused)
            {
                return loaded.Refusal;
            }

            var session = loaded.Value;
            CatchUp(session);
            var size = session.State.Size;
            var result = viewer is null || session.State.Admits(viewer) ? decide(session) : Refusal.UnknownRound(id);
            var unfenced = mustBeCurrent && session.State.Size == size && session.State.Phase == RoundStatus.Open;

            var fate = await session.Appender.Flushed;
            fate = fate == Commit.Stored && unfenced ? await LookForRivalAsync(session, size) : fate;

            // Only a conflict proves that nothing was stored, so only then is it safe to decide again.
            if (fate != Commit.Conflict || attempt == Attempts)
            {
                return fate == Commit.Stored ? result : Refusals.NotConfirmed;
            }
        }
    }

    private async Task<Commit> LookForRivalAsync(RoundSession session, int size)
    {
        try
        {
            if (
                await services.Store.ReadAsync(session.Appender.Stream, size, 1) is not [var next]
                || session.Holds(size, next)
            )
            {
                return Commit.Stored;
            }
        }
        catch (Exception failure) when (services.Archive.Explain(id, failure) is not null)
        {
            // Reading the whole stream again will tell the caller what is wrong.
        }

        Forget(session);
        return Commit.Conflict;
    }

    // The stream is not what this session believes, so the next call must read it afresh.
    private void Forget(RoundSession session) => _session = _session == session ? null : _session;

    // A missing round is not remembered: an instant round, which no grain sees, may take its id at any time.
    private async Task<Result<RoundSession>> LoadAsync()
    {
        _session?.Dispose();
        _session = null;
        await Task.Yield();
        try
        {
            var loaded = await services.Archive.LoadAsync(id);
            if (loaded.Refused)
            {
                return loaded.Refusal;
            }

            var history = loaded.Value;
            return _session = await services.Workers.RunAsync(Workers.IsLong(history.Events.Count), () =>
                new RoundSession(history, services.Journal)
            );
        }
        finally
        {
            _loading = null;
        }
    }

    // Whatever call finds a round overdue, or closed with no outcome, moves it on.
    private void CatchUp(RoundSession session)
    {
        if (RoundRules.IsOverdue(session.State, Now))
        {
            Close(session);
        }
        else if (session.State.Phase == RoundStatus.Closed && session.Settling is null or { IsCompleted: true })
        {
            session.Settling = SettleAsync(session);
        }
    }

    private void Close(RoundSession session)
    {
        var entry = RoundRules.Close(session.State, Now);
        session.Append(entry, alarm: entry is Closed ? new(Now + SettlementGrace) : Alarm.Off);
        session.Settling = entry is Closed ? SettleAsync(session) : null;
    }

    // It reads the stream again, so the outcome follows from what is stored, and an edited row is found before anything is built on it.
    private async Task<Refusal?> SettleAsync(RoundSession session)
    {
        if (await session.Appender.Flushed != Commit.Stored)
        {
            return Refusals.NotConfirmed;
        }

        var loaded = await services.Archive.LoadAsync(id);
        using var history = loaded.Value;
        if (history?.State.Last is not Closed || history.State.Size != session.State.Size)
        {
            Forget(session);
            return loaded.Refusal ?? Refusals.NotConfirmed;
        }

        try
        {
            var isLong = Workers.IsLong(history.State.Terms, history.State.BidCount);
            session.Finish(
                await services.Workers.RunAsync(
                    isLong,
                    () => Settler.Settle(history.Log, history.AmountOf, services.Clock, stopping),
                    stopping
                )
            );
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
