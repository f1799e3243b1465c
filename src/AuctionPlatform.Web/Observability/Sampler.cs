using AuctionPlatform.EventStore;
using Microsoft.Extensions.Hosting;

namespace AuctionPlatform.Web.Observability;

/// <summary>Reads the values of gauges from the database now and then, so that a scrape never waits for it.</summary>
internal abstract class Sampler(TimeSpan interval) : BackgroundService
{
    public abstract Task SampleAsync();

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await SampleAsync();
            }
            catch (Exception outage) when (Database.IsOutage(outage))
            {
                Missed(interval);
            }

            await Task.Delay(interval, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>The database was away, so the last sample has become this much older.</summary>
    protected virtual void Missed(TimeSpan elapsed) { }
}
