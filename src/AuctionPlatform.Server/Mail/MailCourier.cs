using System.Diagnostics.Metrics;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Server.Sending;
using Microsoft.Extensions.Logging;
using MimeKit;

namespace AuctionPlatform.Server.Mail;

/// <summary>Turns notices into mails in the outbox, and carries those to the mail server.</summary>
internal sealed partial class MailCourier(
    Outbox outbox,
    MailWriter writer,
    MailSettings settings,
    Deliveries deliveries,
    ILogger<MailCourier> logger
) : Courier(Outbox.DeliveryName, deliveries, logger)
{
    private const int PageItems = 50;

    // The server is the operator's own, and people wait for their invitations.
    private const double LongestServerPauseSeconds = 20;

    // With pauses of ten minutes, about four days.
    private const int MostFailures = 500;

    private static readonly Counter<long> Attempts = Telemetry.Meter.CreateCounter<long>(
        "auction.mail.deliveries",
        "{attempt}",
        "Attempts to hand a mail to the mail server, by result."
    );

    protected override async Task<bool> DeliverSomeAsync(CancellationToken stop)
    {
        var notices = await outbox.NoticesAsync(Delivery.Position, PageItems);
        foreach (var notice in notices)
        {
            await QueueAsync(notice);
        }

        // Before any is sent, or a crash would queue again what has been sent and removed.
        await SaveAsync();

        var due = await outbox.DueAsync(PageItems);
        if (due.Count > 0)
        {
            await SendAllAsync(due, stop);
        }

        return notices.Count == PageItems || due.Count == PageItems;
    }

    [LoggerMessage(LogLevel.Warning, "Attempt {Attempt} to use the mail server failed: {Cause}")]
    private static partial void LogServerFailed(ILogger logger, int attempt, string cause);

    [LoggerMessage(LogLevel.Warning, "A mail about {Stream} to {Recipient} will not arrive: {Cause}")]
    private static partial void LogLost(ILogger logger, string stream, string recipient, string cause);

    private static void Count(string result) => Attempts.Add(1, new KeyValuePair<string, object?>("result", result));

    private static MailFailure Unwritable(string cause) => new(new(cause, IsGone: true), IsServerWide: false);

    private async Task QueueAsync(Notice notice)
    {
        try
        {
            await outbox.AddAsync(notice, await writer.RecipientsAsync(notice));
        }
        catch (DamagedStreamException damage)
        {
            LogLost(Logger, notice.Stream, "its bidders", damage.Message);
        }

        Delivery = Delivery with { Position = notice.Position };
    }

    private async Task SendAllAsync(List<OwedMail> due, CancellationToken stop)
    {
        await using var connection = new MailConnection(settings);
        foreach (var mail in due)
        {
            var failed = await SendAsync(connection, mail, stop);
            if (failed is { IsServerWide: true })
            {
                PauseAfter(failed.Failure);
                return;
            }

            await (failed is null ? outbox.RemoveAsync(mail) : PutOffAsync(mail, failed.Failure));
            Delivery = new(DeliveryState.Active, Delivery.Position);
        }
    }

    private async Task<MailFailure?> SendAsync(MailConnection connection, OwedMail mail, CancellationToken stop)
    {
        try
        {
            using var message = await writer.WriteAsync(mail);
            if (message is null)
            {
                return null;
            }

            var failed = await connection.SendAsync(message, stop);
            Count(failed is null ? "delivered" : "failed");
            return failed;
        }
        catch (DamagedStreamException)
        {
            return Unwritable("The stored log of its round or account was changed.");
        }
        catch (ParseException)
        {
            return Unwritable("The address is not one that mail can be sent to.");
        }
    }

    private void PauseAfter(Failure failure)
    {
        LogServerFailed(Logger, Delivery.Failures + 1, failure.Cause);
        var jitter = Random.Shared.NextDouble();
        Delivery = Backoff.After(Delivery, failure, DateTimeOffset.UtcNow, jitter, LongestServerPauseSeconds);
    }

    private async Task PutOffAsync(OwedMail mail, Failure failure)
    {
        if (!failure.IsGone && mail.Failures < MostFailures)
        {
            var pause = Backoff.Pause(mail.Failures, failure, Random.Shared.NextDouble());
            await outbox.FailAsync(mail, pause, lastingError: null);
            return;
        }

        LogLost(Logger, mail.Notice.Stream, mail.Recipient, failure.Cause);
        await outbox.FailAsync(mail, TimeSpan.Zero, failure.Cause);
        await outbox.ForgetOldRefusalsAsync();
    }
}
