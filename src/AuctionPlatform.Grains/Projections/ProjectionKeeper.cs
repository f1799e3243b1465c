using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Grains.Projections;

/// <summary>Every silo keeps calling the projection's grain, which brings it back wherever it was lost.</summary>
internal sealed partial class ProjectionKeeper(IGrainFactory grains, ILogger<ProjectionKeeper> logger) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await grains.GetGrain<IProjectionGrain>(0).KeepRunningAsync().WaitAsync(stoppingToken);
            }
            catch (Exception failure)
            {
                LogUnreachable(failure.Message);
            }

            await Task.Delay(Interval, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Debug, "The projection's grain did not answer, and will be called again: {Cause}")]
    private partial void LogUnreachable(string cause);
}
