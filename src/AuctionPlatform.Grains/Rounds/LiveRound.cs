using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Storage.Events;

namespace AuctionPlatform.Grains.Rounds;

/// <summary>
/// One round's life on a node: read it, decide, append, wait for the commit, reply. Calls interleave on a
/// single-threaded scheduler, so the next bid is decided while the last is still being written.
/// This part holds those steps, which every call takes.
/// </summary>
internal sealed partial class LiveRound(string id, RoundServices services, CancellationToken stopping) : IDisposable
{
    private const int Attempts = 3;

    private RoundSession? _session;
    private Task<Result<RoundSession>>? _loading;

    public bool IsOpen => _session?.State.Phase == RoundStatus.Open;

    private DateTimeOffset Now => services.Clock.Now;

    public void Dispose() => _session?.Dispose();

    /// <summary>
    /// Decides in memory, and holds back the answer, a refusal too, until all that it rests on is stored.
    /// </summary>
    /// <param name="viewer">The bidder that asks, if the caller is one.</param>
    /// <param name="decide">It may run more than once.</param>
    /// <param name="mustBeCurrent">
    /// Whether to look for a rival's entries when nothing is written to meet the fence.
    /// </param>
    private async Task<Result<T>> RunAsync<T>(
        string? viewer,
        Func<RoundSession, Result<T>> decide,
        bool mustBeCurrent = false
    )
        where T : class
    {
        if (_session is null && await services.Archive.IsHiddenAsync(id, viewer))
        {
            return Refusal.UnknownRound(id);
        }

        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var loaded = await SessionAsync();
            if (loaded.Refused)
            {
                return loaded.Refusal;
            }

            var session = loaded.Value;
            CatchUp(session);
            var sizeBefore = session.State.Size;
            var isHidden = viewer is not null && !session.State.Admits(viewer);
            var result = isHidden ? Refusal.UnknownRound(id) : decide(session);

            // Nothing follows a close, but while the round is open a rival activation may have written meanwhile.
            var mayBeOutdated = session.State.Size == sizeBefore && session.State.Phase == RoundStatus.Open;
            var fate = await session.Appender.Flushed;
            if (fate == Commit.Stored && mayBeOutdated && mustBeCurrent)
            {
                fate = await LookForRivalAsync(session, sizeBefore);
            }

            if (fate == Commit.Stored)
            {
                return result;
            }

            // Only a conflict proves that nothing was stored, so only then is it safe to decide again.
            if (fate != Commit.Conflict)
            {
                break;
            }
        }

        return Refusals.NotConfirmed;
    }

    private ValueTask<Result<RoundSession>> SessionAsync()
    {
        if (_session is { Appender.HasFailed: false })
        {
            return new(_session);
        }

        _loading ??= LoadAsync();
        return new(_loading);
    }

    // A missing round is not remembered: an instant round, which no grain sees, may take its id at any time.
    private async Task<Result<RoundSession>> LoadAsync()
    {
        _session?.Dispose();
        _session = null;

        // The caller must store this task before the last step below clears it.
        await Task.Yield();
        try
        {
            var loaded = await services.Archive.LoadAsync(id);
            if (loaded.Refused)
            {
                return loaded.Refusal;
            }

            var history = loaded.Value;
            var isLong = Workers.IsLong(history.Events.Count);
            _session = await services.Workers.RunAsync(isLong, () => new RoundSession(history, services.Journal));
            return _session;
        }
        finally
        {
            _loading = null;
        }
    }

    private async Task<Commit> LookForRivalAsync(RoundSession session, int size)
    {
        try
        {
            var later = await services.Store.ReadAsync(session.Appender.Stream, size, 1);
            if (later.Count == 0 || session.Holds(size, later[0]))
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
    private void Forget(RoundSession session)
    {
        if (_session == session)
        {
            _session = null;
        }
    }
}
