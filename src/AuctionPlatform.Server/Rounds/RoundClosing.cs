using AuctionPlatform.Server.Sharing;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Rounds;

/// <summary>Cancels, closes and settles a live round.</summary>
internal sealed partial class RoundClosing(LiveRound live)
{
    // Should this silo die while it settles, another takes over after this long.
    private static readonly TimeSpan SettlementGrace = TimeSpan.FromSeconds(2);

    public Task<Result<RoundView>> CancelAsync(string reason, string? by = null) =>
        live.RunAsync(null, writer => Cancel(writer, reason, by));

    /// <summary>Ends the bidding if it has not ended. Settlement then follows by itself.</summary>
    public Task<Result<RoundView>> CloseAsync(string? by = null) =>
        live.RunAsync(null, writer => CloseOnRequest(writer, by));

    /// <summary>Ends when the settlement under way does: in null, or in the reason that it failed.</summary>
    public Task<Refusal?> SettlementAsync() => live.Writer?.Settling ?? Task.FromResult<Refusal?>(null);

    private Result<RoundView> Cancel(RoundWriter writer, string reason, string? by)
    {
        var isRepeat = writer.State.Last is Cancelled earlier && earlier.Reason == reason;
        if (isRepeat)
        {
            return writer.ViewAt(live.Now);
        }

        var cancelled = RoundRules.Cancel(writer.State, reason, live.Now);
        if (cancelled.Refused)
        {
            return cancelled.Refusal;
        }

        writer.Append(cancelled.Value with { By = by }, alarm: Alarm.Off);
        return writer.ViewAt(live.Now);
    }

    private Result<RoundView> CloseOnRequest(RoundWriter writer, string? by)
    {
        var now = live.Now;
        if (writer.State.Phase != RoundStatus.Open || AwaitsLastBids(writer, now))
        {
            return writer.ViewAt(now);
        }

        if (RoundRules.RefuseClose(writer.State, now) is { } refusal)
        {
            return refusal;
        }

        Close(writer, now, by);
        return writer.ViewAt(now);
    }

    /// <summary>Whatever call finds a round overdue, or closed with no outcome, moves it on.</summary>
    public void CatchUp(RoundWriter writer)
    {
        var now = live.Now;
        if (RoundRules.IsOverdue(writer.State, now) && !AwaitsLastBids(writer, now))
        {
            Close(writer, now, by: null);
            return;
        }

        var isSettling = writer.Settling is { IsCompleted: false };
        if (writer.State.Phase == RoundStatus.Closed && !isSettling)
        {
            writer.Settling = SettleAsync(writer);
        }
    }

    private bool AwaitsLastBids(RoundWriter writer, DateTimeOffset now) =>
        RoundRules.IsOverdue(writer.State, now)
        && live.Services.Intake?.HoldsOpen(live.Id, writer.State.Terms.ClosesAt!.Value) == true;

    private void Close(RoundWriter writer, DateTimeOffset now, string? by)
    {
        var entry = RoundRules.Close(writer.State, now) with { By = by };
        if (entry is Cancelled)
        {
            writer.Append(entry, alarm: Alarm.Off);
            return;
        }

        writer.Append(entry, alarm: new(now + SettlementGrace));
        writer.Settling = SettleAsync(writer);
    }

    private Task<Refusal?> SettleAsync(RoundWriter writer) =>
        writer.State.Terms.Trustees is null
            ? SettleAsync(writer, history =>
                Settler.Settle(history.Log, history.AmountOf, live.Services.Clock, live.Stopping)
            )
            : live.Trustees.SettleAsync(writer);

    /// <summary>Reads the stream again, so the outcome follows from what is stored, and an edited row is found first.</summary>
    public async Task<Refusal?> SettleAsync(RoundWriter writer, Func<StoredRound, FinalEntries> settle)
    {
        if (await writer.Appender.Flushed != Commit.Stored)
        {
            return Refusals.NotConfirmed;
        }

        var loaded = await live.Services.Loader.LoadAsync(live.Id);
        if (loaded.Refused)
        {
            live.Forget(writer);
            return loaded.Refusal;
        }

        using var history = loaded.Value;
        if (history.State.Last is not Closed || history.State.Size != writer.State.Size)
        {
            live.Forget(writer);
            return Refusals.NotConfirmed;
        }

        return await SettleStoredAsync(writer, history, settle);
    }

    private async Task<Refusal?> SettleStoredAsync(
        RoundWriter writer,
        StoredRound history,
        Func<StoredRound, FinalEntries> settle
    )
    {
        try
        {
            var ending = await live.Services.Workers.RunAsync(
                history.State.Terms.Trustees is not null || Workers.IsLong(history.State.Terms, history.State.BidCount),
                () => settle(history),
                live.Stopping
            );
            writer.Finish(ending);
            return await writer.Appender.Flushed == Commit.Stored ? null : Refusals.NotConfirmed;
        }
        catch (OperationCanceledException)
        {
            return Refusal.Unavailable("The round is moving to another silo, which will settle it.");
        }
        catch (Exception fault)
        {
            LogSettlementFailed(live.Services.Logger, fault, live.Id);
            return Refusal.Unavailable(
                $"Round '{live.Id}' could not be settled, and will be tried again. The node's log has the cause."
            );
        }
    }

    [LoggerMessage(LogLevel.Error, "Round {Round} could not be settled")]
    private static partial void LogSettlementFailed(ILogger logger, Exception fault, string round);
}
