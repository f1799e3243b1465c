using AuctionPlatform.EventStore.Ledger;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Ledger;

/// <summary>Every silo keeps entering what is owed to the ledger. It needs no grain: the head is the fence.</summary>
internal sealed partial class LedgerLoop(LedgerSequencer sequencer, DatabaseFormat format, ILogger<LedgerLoop> logger)
    : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private string? _reported;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            // Until then older nodes write too, and the upgrade must enter their part of the history first.
            if (format.IsAtLeast(2))
            {
                await TurnAsync().WaitAsync(stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            await Task.Delay(Interval, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task TurnAsync()
    {
        try
        {
            await sequencer.CatchUpAsync();
            await sequencer.TidyAsync();
            _reported = null;
        }
        catch (Exception outage) when (Database.IsOutage(outage) || outage is ObjectDisposedException)
        {
            LogAway(outage.Message);
        }
        catch (Exception fault)
        {
            if (fault.Message != _reported)
            {
                LogStopped(fault.Message);
            }

            _reported = fault.Message;
        }
    }

    [LoggerMessage(LogLevel.Error, "The ledger gives no checkpoint: {Cause}")]
    private partial void LogStopped(string cause);

    [LoggerMessage(LogLevel.Debug, "The ledger could not be reached, and will be tried again: {Cause}")]
    private partial void LogAway(string cause);
}
