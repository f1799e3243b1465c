using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Server.Trustees;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// One round's life on a node: read it, decide, append, wait for the commit, reply. Calls interleave on a
/// single-threaded scheduler, so the next bid is decided while the last is still being written.
/// This class holds those steps, which every call takes, and its parts make the decisions.
/// </summary>
internal sealed class LiveRound(string id, RoundServices services, CancellationToken stopping) : IDisposable
{
    public const int Attempts = 3;

    private RoundWriter? _writer;
    private Task<Result<RoundWriter>>? _loading;

    public string Id => id;

    public RoundServices Services => services;

    public CancellationToken Stopping => stopping;

    public DateTimeOffset Now => services.Clock.Now;

    /// <summary>Null while the round is not in memory.</summary>
    public RoundWriter? Writer => _writer;

    public RoundOpening Opening => field ??= new(this);

    public RoundBidding Bidding => field ??= new(this);

    public RoundViews Views => field ??= new(this);

    public RoundClosing Closing => field ??= new(this);

    public TrusteeWait Trustees => field ??= new(this);

    public bool IsOpen => _writer?.State.Phase == RoundStatus.Open;

    public bool AwaitsTrustees => _writer is { } writer && TrusteeRules.IsWaiting(writer.State);

    public void Dispose() => _writer?.Dispose();

    /// <summary>
    /// Decides in memory, and holds back the answer, a refusal too, until all that it rests on is stored.
    /// </summary>
    /// <param name="viewer">The bidder that asks, if the caller is one.</param>
    /// <param name="decide">It may run more than once.</param>
    /// <param name="mustBeCurrent">
    /// Whether to look for a rival's entries when nothing is written to meet the fence.
    /// </param>
    public async Task<Result<T>> RunAsync<T>(
        string? viewer,
        Func<RoundWriter, Result<T>> decide,
        bool mustBeCurrent = false
    )
        where T : class
    {
        if (_writer is null && await services.Loader.IsHiddenAsync(id, viewer))
        {
            return Refusal.UnknownRound(id);
        }

        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var loaded = await WriterAsync();
            if (loaded.Refused)
            {
                return loaded.Refusal;
            }

            var writer = loaded.Value;
            Closing.CatchUp(writer);
            var sizeBefore = writer.State.Size;
            var isHidden = viewer is not null && !writer.State.Admits(viewer);
            var result = isHidden ? Refusal.UnknownRound(id) : decide(writer);

            // Nothing follows a close, but while the round is open a rival activation may have written meanwhile.
            var mayBeOutdated = writer.State.Size == sizeBefore && writer.State.Phase == RoundStatus.Open;
            var fate = await writer.Appender.Flushed;
            if (fate == Commit.Stored && mayBeOutdated && mustBeCurrent)
            {
                fate = await LookForRivalAsync(writer, sizeBefore);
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

    /// <summary>Writes a first entry without reading the stream. Null if the id is taken, or may be.</summary>
    public async Task<Result<Creation>?> TryCreateAsync(Opened opened)
    {
        if (_writer is not null || _loading is not null)
        {
            return null;
        }

        var writer = new RoundWriter(opened, services.Key, services.Journal);
        _writer = writer;
        var view = writer.ViewAt(Now);
        return await writer.Appender.Flushed switch
        {
            Commit.Stored => new(new Creation(view, IsNew: true)),
            Commit.Conflict => null,
            _ => new(Refusal: Refusals.NotConfirmed),
        };
    }

    /// <summary>Committed events, checked against what the writer knows of them.</summary>
    public async Task<Result<IReadOnlyList<StoredEvent>>> ReadBackAsync(RoundWriter writer, int first, int count)
    {
        try
        {
            var rows =
                count == 0
                    ? []
                    : await (
                        writer.State.Opened.IsDraw()
                            ? services.Loader.ReadDrawAsync(id, first, count)
                            : services.Store.ReadAsync(writer.Appender.Stream, first, count)
                    );
            writer.CheckRows(rows, first, count);
            return new(rows);
        }
        catch (Exception failure) when (services.Loader.Explain(id, failure) is { } refusal)
        {
            return refusal;
        }
    }

    /// <summary>The stream is not what this writer believes, so the next call must read it afresh.</summary>
    public void Forget(RoundWriter writer)
    {
        if (_writer == writer)
        {
            _writer = null;
        }
    }

    private bool MayBePruned(RoundState round) => round.IsFinished && services.Loader.MayBePruned(round.Last.At);

    private ValueTask<Result<RoundWriter>> WriterAsync()
    {
        if (_writer is { Appender.HasFailed: false } && !MayBePruned(_writer.State))
        {
            return new(_writer);
        }

        _loading ??= LoadAsync();
        return new(_loading);
    }

    // A missing round is not remembered: an instant round, which no grain sees, may take its id at any time.
    private async Task<Result<RoundWriter>> LoadAsync()
    {
        _writer?.Dispose();
        _writer = null;

        // The caller must store this task before the last step below clears it.
        await Task.Yield();
        try
        {
            var loaded = await services.Loader.LoadAsync(id);
            if (loaded.Refused)
            {
                return loaded.Refusal;
            }

            var history = loaded.Value;
            var isLong = Workers.IsLong(history.Events.Count);
            _writer = await services.Workers.RunAsync(isLong, () => new RoundWriter(history, services.Journal));
            return _writer;
        }
        finally
        {
            _loading = null;
        }
    }

    private async Task<Commit> LookForRivalAsync(RoundWriter writer, int size)
    {
        try
        {
            var later = await services.Store.ReadAsync(writer.Appender.Stream, size, 1);
            if (later.Count == 0 || writer.Holds(size, later[0]))
            {
                return Commit.Stored;
            }
        }
        catch (Exception failure) when (services.Loader.Explain(id, failure) is not null)
        {
            // Reading the whole stream again will tell the caller what is wrong.
        }

        Forget(writer);
        return Commit.Conflict;
    }
}
