using AuctionPlatform.Domain;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Grains.Webhooks;

/// <summary>Every silo keeps calling the webhooks' grain, which brings the couriers back wherever they were lost.</summary>
internal sealed partial class WebhookKeeper(IGrainFactory grains, ILogger<WebhookKeeper> logger) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Refusal? reported = null;
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                var refusal = await grains.Webhooks().KeepRunningAsync().WaitAsync(stoppingToken);
                if (refusal is { Kind: not RefusalKind.Unavailable } && refusal != reported)
                {
                    LogStopped(refusal.Message);
                    reported = refusal;
                }
            }
            catch (Exception failure)
            {
                LogUnreachable(failure.Message);
            }

            await Task.Delay(Interval, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Error, "Webhooks are not being delivered: {Cause}")]
    private partial void LogStopped(string cause);

    [LoggerMessage(LogLevel.Debug, "The webhooks' grain did not answer, and will be called again: {Cause}")]
    private partial void LogUnreachable(string cause);
}
