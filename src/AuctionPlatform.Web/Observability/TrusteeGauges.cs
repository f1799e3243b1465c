using System.Diagnostics.Metrics;
using AuctionPlatform.EventStore;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Trustees;

namespace AuctionPlatform.Web.Observability;

internal sealed class TrusteeGauges(Database database, Clock clock, IMeterFactory meters)
    : Sampler(TimeSpan.FromSeconds(5))
{
    private TrusteeWaits _waits = new(0, 0, null);

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        var meter = meters.Create(Telemetry.Name);
        meter.CreateObservableGauge<long>(
            "auction.rounds.waiting_for_trustees",
            () => [Waiting(_waits.Unapproved, "approve"), Waiting(_waits.Unopened, "release")],
            "{round}",
            "Rounds that cannot go on until trustees act, by the duty."
        );
        meter.CreateObservableGauge(
            "auction.trustees.longest_wait",
            () => (clock.Now - _waits.EarliestDeadline)?.TotalSeconds ?? 0,
            "s",
            "How long past its deadline a round has waited for its trustees."
        );
        return base.StartAsync(cancellationToken);
    }

    public override async Task SampleAsync() => _waits = await TrusteeWaits.ReadAsync(database, clock.Now);

    private static Measurement<long> Waiting(long rounds, string duty) =>
        new(rounds, new KeyValuePair<string, object?>("duty", duty));
}
