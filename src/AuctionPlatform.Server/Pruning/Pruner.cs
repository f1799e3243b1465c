using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.EventStore.ReadModels;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Pruning;

/// <summary>
/// Every node watches the ledger for a prune, and carries on with one that is unfinished. So it ends whether or not the
/// command that asked for it, or the node that was asked, is still there. It needs no grain: each batch is fenced.
/// </summary>
internal sealed partial class Pruner(
    StreamServices streams,
    PruneHorizon horizon,
    RoundDeleter deleter,
    ReadModelProgress readModels,
    DatabaseFormat format,
    Clock clock,
    ILogger<Pruner> logger
) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    // Long enough that a node which was overtaken leaves the work to the other.
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(5);

    private int _finishedVersion;

    /// <summary>Why the prune under way has stopped, if it has.</summary>
    public string? Fault { get; private set; }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var work = Task.CompletedTask;
        while (!stoppingToken.IsCancellationRequested)
        {
            if (format.IsAtLeast(3))
            {
                await horizon
                    .RefreshAsync()
                    .WaitAsync(stoppingToken)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            if (work.IsCompleted && horizon.Version > _finishedVersion)
            {
                work = Task.Run(() => WorkAsync(horizon.Version, stoppingToken), CancellationToken.None);
            }

            await Task.Delay(Interval, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Error, "The prune has stopped, and deletes nothing more: {Cause}")]
    private partial void LogStopped(string cause);

    [LoggerMessage(LogLevel.Debug, "The prune was interrupted, and will go on: {Cause}")]
    private partial void LogInterrupted(string cause);

    private async Task WorkAsync(int version, CancellationToken stop)
    {
        try
        {
            if (await TryFinishAsync(stop))
            {
                _finishedVersion = version;
                return;
            }
        }
        catch (Exception passing) when (Database.IsOutage(passing) || stop.IsCancellationRequested)
        {
            LogInterrupted(passing.Message);
        }
        catch (Exception fault)
        {
            if (fault.Message != Fault)
            {
                LogStopped(fault.Message);
            }

            Fault = fault.Message;
        }

        await Task.Delay(Pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task<bool> TryFinishAsync(CancellationToken stop)
    {
        var log = new PruneLog(streams);
        await log.ReadAsync();
        if (!log.IsUnderWay)
        {
            return true;
        }

        // By the end, every node must have stopped answering from what it remembers of these rounds.
        var noticed = Task.Delay(2 * Interval, stop);
        var step = PruneStep.Deleted;
        while (step == PruneStep.Deleted)
        {
            step = await deleter.DeleteSomeAsync(log.Latest!, stop);
            Fault = null;
            await WaitForReadModelsAsync(stop);
        }

        if (step == PruneStep.Overtaken)
        {
            return false;
        }

        await deleter.FreeSpaceAsync(stop);
        await noticed;
        return await log.FinishAsync(log.Latest!, clock.Now) is null;
    }

    /// <summary>They delete far more rows than the events had, and lists must not fall behind for it.</summary>
    private async Task WaitForReadModelsAsync(CancellationToken stop)
    {
        while (!await readModels.CatchUpAsync())
        {
            stop.ThrowIfCancellationRequested();
        }
    }
}
