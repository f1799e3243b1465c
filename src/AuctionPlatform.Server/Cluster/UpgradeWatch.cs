using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Cluster;

/// <summary>
/// Finishes the database's upgrade once the last older node has gone, or learns that another node did.
/// </summary>
internal sealed partial class UpgradeWatch(Database database, DatabaseFormat format, ILogger<UpgradeWatch> logger)
    : BackgroundService
{
    // After an outage of the database, an older gateway takes a moment to connect again and show itself.
    private const int ClearLooksNeeded = 6;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private int _clearLooks;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (format.IsCurrent)
        {
            return;
        }

        LogWaiting(Schema.FormatVersion);
        while (!await TryFinishAsync().WaitAsync(stoppingToken))
        {
            await Task.Delay(Interval, stoppingToken);
        }

        format.MarkCurrent();
        LogFinished(Schema.FormatVersion);
    }

    private async Task<bool> TryFinishAsync()
    {
        try
        {
            _clearLooks = await Upgrade.HasOlderNodeAsync(database) ? 0 : _clearLooks + 1;
            if (_clearLooks >= ClearLooksNeeded)
            {
                await Upgrade.AdvanceAsync(database);
            }

            return await Upgrade.IsFinishedAsync(database);
        }
        catch (Exception failure) when (failure is StartupException || Database.IsOutage(failure))
        {
            LogFailed(failure.Message);
            _clearLooks = 0;
            return false;
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "A node of an older release uses this database. It moves to format {Version}, "
            + "and new features work, once the last has stopped"
    )]
    private partial void LogWaiting(int version);

    [LoggerMessage(LogLevel.Information, "The database now has format {Version}")]
    private partial void LogFinished(int version);

    [LoggerMessage(LogLevel.Warning, "The database's upgrade failed, and will be tried again: {Cause}")]
    private partial void LogFailed(string cause);
}
