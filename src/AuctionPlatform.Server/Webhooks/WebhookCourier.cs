using System.Diagnostics;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Server.Feed;
using AuctionPlatform.Server.Sending;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Webhooks;

/// <summary>Carries the feed to one webhook, an item at a time and in order.</summary>
internal sealed partial class WebhookCourier(
    Webhook webhook,
    WebhookSender sender,
    FeedQueries feed,
    Deliveries deliveries,
    ILogger<WebhookCourier> logger
) : Courier(webhook.Id, deliveries, logger)
{
    private const int PageItems = 200;

    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(1);

    protected override async Task<bool> DeliverSomeAsync(CancellationToken stop)
    {
        var items = await feed.WithBillsAfterAsync(Delivery.Position, PageItems);
        var started = Stopwatch.GetTimestamp();
        foreach (var item in items)
        {
            Delivery = await AttemptAsync(item, stop);
            if (Delivery.State != DeliveryState.Active || Stopwatch.GetElapsedTime(started) > SaveInterval)
            {
                return Delivery.State == DeliveryState.Active;
            }
        }

        return items.Count == PageItems;
    }

    [LoggerMessage(LogLevel.Warning, "Attempt {Attempt} at a delivery to webhook {Webhook} failed: {Cause}")]
    private static partial void LogFailed(ILogger logger, string webhook, int attempt, string cause);

    private async Task<Delivery> AttemptAsync(FeedItem item, CancellationToken stop)
    {
        if (!webhook.Types.Contains(item.Type))
        {
            return Delivery with { Position = item.Id };
        }

        if (await sender.SendAsync(webhook, item, stop) is not { } failure)
        {
            return new(DeliveryState.Active, item.Id, LastDeliveredAt: DateTimeOffset.UtcNow);
        }

        LogFailed(Logger, webhook.Id, Delivery.Failures + 1, failure.Cause);
        return Backoff.After(Delivery, failure, DateTimeOffset.UtcNow, Random.Shared.NextDouble());
    }
}
