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
    Clock clock,
    Deliveries deliveries,
    ILogger<MailCourier> logger
) : Courier(Outbox.DeliveryName, deliveries, logger)
{
    private const int PageItems = 50;

    private static readonly Counter<long> Attempts = Telemetry.Meter.CreateCounter<long>(
        "auction.mail.deliveries",
        "{attempt}",
        "Attempts to hand a mail to the mail server, by result."
    );

    private readonly MailPacing _pacing = new();

    // Not the delivery's own pause, as notices are queued meanwhile so that staff see all that waits.
    private DateTimeOffset _sendsAgainAt;

    private bool IsPaused => DateTimeOffset.UtcNow < _sendsAgainAt;

    protected override async Task<bool> DeliverSomeAsync(CancellationToken stop)
    {
        var notices = await outbox.NoticesAsync(Delivery.Position, PageItems);
        foreach (var notice in notices)
        {
            await QueueAsync(notice);
        }

        // Before any is sent, or a crash would queue again what has been sent and removed.
        await SaveAsync();

        var due = IsPaused ? [] : await outbox.DueAsync(PageItems);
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

    private async Task QueueAsync(Notice notice)
    {
        try
        {
            var audience = await writer.AudienceAsync(notice);
            await outbox.AddAsync(notice, audience.Recipients);
            if (audience.HearsOfOpenRounds)
            {
                await outbox.AddOpenRoundsAsync(notice, clock.Now);
            }
        }
        catch (DamagedStreamException damage)
        {
            LogLost(Logger, notice.Stream, "anyone", damage.Message);
        }

        Delivery = Delivery with { Position = notice.Position };
    }

    private async Task SendAllAsync(List<OwedMail> due, CancellationToken stop)
    {
        await using var connection = new MailConnection(settings);
        foreach (var mail in due.TakeWhile(_ => !IsPaused))
        {
            try
            {
                await SendAsync(connection, mail, stop);
            }
            catch (DamagedStreamException)
            {
                await GiveUpAsync(mail, "The stored log of its round or account was changed.");
            }
            catch (ParseException)
            {
                await GiveUpAsync(mail, "The address is not one that mail can be sent to.");
            }
        }
    }

    private async Task SendAsync(MailConnection connection, OwedMail mail, CancellationToken stop)
    {
        using var message = await writer.WriteAsync(mail);
        if (message is null)
        {
            await outbox.RemoveAsync(mail);
            return;
        }

        if (await connection.SendAsync(message, stop) is { } failure)
        {
            Count("failed");
            await SetBackAsync(mail, failure);
            return;
        }

        Count("delivered");
        _pacing.NoteTaken();
        Delivery = new(DeliveryState.Active, Delivery.Position);
        await outbox.RemoveAsync(mail);
    }

    private async Task SetBackAsync(OwedMail mail, MailFailure failure)
    {
        var setback = _pacing.After(mail, failure, Random.Shared.NextDouble());
        if (setback.PauseAll is { } pause)
        {
            LogServerFailed(Logger, Delivery.Failures + 1, failure.Cause);
            _sendsAgainAt = DateTimeOffset.UtcNow + pause;
            Delivery = new(DeliveryState.Retrying, Delivery.Position, Delivery.Failures + 1, LastError: failure.Cause);
        }
        else
        {
            Delivery = new(DeliveryState.Active, Delivery.Position);
        }

        if (setback.IsGivenUp)
        {
            await GiveUpAsync(mail, failure.Cause);

            // Staff could do nothing about it, and would take it for a fault of the corrected address.
            if (await writer.IsToFormerAddressAsync(mail))
            {
                await outbox.RemoveAsync(mail);
            }
        }
        else if (setback.PutOff is { } putOff)
        {
            await outbox.PutOffAsync(mail, putOff, failure.Cause);
        }
    }

    private Task GiveUpAsync(OwedMail mail, string cause)
    {
        LogLost(Logger, mail.Notice.Stream, mail.Recipient, cause);
        return outbox.GiveUpAsync(mail, cause);
    }
}
