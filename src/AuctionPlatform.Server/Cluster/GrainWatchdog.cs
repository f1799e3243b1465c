using AuctionPlatform.Server.Mail;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Cluster;

/// <summary>
/// Every silo keeps calling the grains that run loops of their own, which brings each back wherever it was lost.
/// </summary>
internal sealed partial class GrainWatchdog(IGrainFactory grains, ILogger<GrainWatchdog> logger, MailStart? mail = null)
    : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private Refusal? _reported;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(
            KeepAsync("the projection", () => grains.Projection().KeepRunningAsync(), stoppingToken),
            KeepAsync("the webhooks", RunWebhooksAsync, stoppingToken),
            KeepAsync("the mail", RunMailAsync, stoppingToken)
        );

    private async Task KeepAsync(string work, Func<Task> call, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await call().WaitAsync(stop);
            }
            catch (Exception failure)
            {
                LogUnreachable(work, failure.Message);
            }

            await Task.Delay(Interval, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private Task RunMailAsync() =>
        mail is { IsListening: true } ? grains.Mail().KeepRunningAsync() : Task.CompletedTask;

    private async Task RunWebhooksAsync()
    {
        var refusal = await grains.Webhooks().KeepRunningAsync();
        if (refusal is { Kind: not RefusalKind.Unavailable } && refusal != _reported)
        {
            LogWebhooksStopped(refusal.Message);
            _reported = refusal;
        }
    }

    [LoggerMessage(LogLevel.Error, "Webhooks are not being delivered: {Cause}")]
    private partial void LogWebhooksStopped(string cause);

    [LoggerMessage(LogLevel.Debug, "The grain of {Work} did not answer, and will be called again: {Cause}")]
    private partial void LogUnreachable(string work, string cause);
}
