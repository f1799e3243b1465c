using System.Diagnostics.Metrics;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.ReadModels;
using Microsoft.Extensions.Hosting;

namespace AuctionPlatform.Web.Observability;

/// <summary>
/// Samples the lag of the read models, so that a scrape never waits for the database. While that is away, the last
/// sample ages.
/// </summary>
internal sealed class ProjectionLagGauges(ReadModelProgress progress, IMeterFactory meters) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private ReadModelLag _lag = new(0, 0, 0);

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        var meter = meters.Create(Telemetry.Name);
        meter.CreateObservableGauge(
            "auction.projection.lag",
            () => _lag.Seconds,
            "s",
            "The age of the oldest event that the read models do not cover."
        );
        meter.CreateObservableGauge(
            "auction.projection.backlog",
            () => _lag.Events,
            "{event}",
            "Events that the read models do not cover."
        );
        return base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                _lag = await progress.LagAsync();
            }
            catch (Exception outage) when (Database.IsOutage(outage))
            {
                _lag = _lag with { Seconds = _lag.Seconds + Interval.TotalSeconds };
            }

            await Task.Delay(Interval, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
