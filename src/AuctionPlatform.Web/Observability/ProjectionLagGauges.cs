using System.Diagnostics.Metrics;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.ReadModels;

namespace AuctionPlatform.Web.Observability;

/// <summary>The lag of the read models. While the database is away, the last sample ages.</summary>
internal sealed class ProjectionLagGauges(ReadModelProgress progress, IMeterFactory meters)
    : Sampler(TimeSpan.FromSeconds(2))
{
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

    public override async Task SampleAsync() => _lag = await progress.LagAsync();

    protected override void Missed(TimeSpan elapsed) =>
        _lag = _lag with { Seconds = _lag.Seconds + elapsed.TotalSeconds };
}
