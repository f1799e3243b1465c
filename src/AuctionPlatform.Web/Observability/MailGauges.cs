using System.Diagnostics.Metrics;
using AuctionPlatform.EventStore;
using AuctionPlatform.Server.Mail;

namespace AuctionPlatform.Web.Observability;

internal sealed class MailGauges(MailQueries mail, IMeterFactory meters) : Sampler(TimeSpan.FromSeconds(5))
{
    private MailBacklog _backlog = new(0, null, 0, null);

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        var meter = meters.Create(Telemetry.Name);
        meter.CreateObservableGauge("auction.mail.waiting", () => _backlog.Waiting, "{mail}", "Mails in the queue.");
        meter.CreateObservableGauge(
            "auction.mail.longest_wait",
            () => Math.Max(0, (DateTimeOffset.UtcNow - _backlog.WaitingSince)?.TotalSeconds ?? 0),
            "s",
            "How long the oldest mail in the queue has waited."
        );
        meter.CreateObservableGauge(
            "auction.mail.refused",
            () => _backlog.Refused,
            "{mail}",
            "Mails that were given up in the past week."
        );
        return base.StartAsync(cancellationToken);
    }

    public override async Task SampleAsync() => _backlog = await mail.BacklogAsync();
}
