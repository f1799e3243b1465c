using JasperFx;
using JasperFx.Events.Daemon;
using Marten.Events.Daemon;
using Marten.Storage;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.EventStore.ReadModels;

/// <summary>
/// Marten's async daemon, started again whenever it stops. Two may run at once: the row of progress is their fence.
/// </summary>
public sealed partial class ReadModelDaemon(Database database, ILogger<ReadModelDaemon> logger) : IAsyncDisposable
{
    private IProjectionDaemon? _daemon;

    /// <summary>
    /// Starts the daemon unless it is running. Returns null if it was, or was new; otherwise the fault.
    /// </summary>
    public async Task<string?> EnsureRunningAsync()
    {
        var status = _daemon?.StatusFor(ReadModelProjection.Shard);
        if (status == AgentStatus.Running)
        {
            return null;
        }

        var fault = status is null
            ? null
            : $"The projection was {status.ToString()!.ToLowerInvariant()}, and has been started again. The log has the cause.";
        try
        {
            await DisposeAsync();
            var store = (MartenDatabase)database.Marten.Storage.Database;
            var prefix = new CommittedPrefix(database.Source, store.Describe().DatabaseUri());
            _daemon = new ProjectionDaemon(database.Marten, store, logger, database.Cadence.Pace(prefix));
            await _daemon.StartAllAsync();
            return fault;
        }
        catch (Exception failure)
        {
            LogNotStarted(failure.Message);
            return $"The projection cannot start: {failure.Message}";
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var daemon = _daemon;
        _daemon = null;
        if (daemon is not null)
        {
            await daemon.StopAllAsync();
        }
    }

    [LoggerMessage(LogLevel.Warning, "The projection daemon did not start, and will be tried again: {Cause}")]
    private partial void LogNotStarted(string cause);
}
