using System.Diagnostics;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Server.Feed;
using AuctionPlatform.Server.Sending;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Webhooks;

/// <summary>Carries the feed to one webhook, an item or a batch at a time, and in order.</summary>
internal sealed partial class WebhookCourier(
    Webhook webhook,
    WebhookSender sender,
    FeedQueries feed,
    Deliveries deliveries,
    ILogger<WebhookCourier> logger
) : Courier(webhook.Id, deliveries, logger)
{
    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(1);

    private int PageItems => webhook.Batch is null ? 200 : ApiLimits.PageItems;

    protected override async Task<bool> DeliverSomeAsync(CancellationToken stop)
    {
        var items = await feed.WithBillsAfterAsync(Delivery.Position, PageItems);
        var started = Stopwatch.GetTimestamp();
        foreach (var batch in items.Where(item => webhook.Types.Contains(item.Type)).Chunk(webhook.Batch ?? 1))
        {
            Delivery = await AttemptAsync(batch, stop);
            if (Delivery.State != DeliveryState.Active || Stopwatch.GetElapsedTime(started) > SaveInterval)
            {
                return Delivery.State == DeliveryState.Active;
            }
        }

        if (items is [.., var last])
        {
            Delivery = Delivery with { Position = last.Id };
        }

        return items.Count == PageItems;
    }

    [LoggerMessage(LogLevel.Warning, "Attempt {Attempt} at a delivery to webhook {Webhook} failed: {Cause}")]
    private static partial void LogFailed(ILogger logger, string webhook, int attempt, string cause);

    private async Task<Delivery> AttemptAsync(FeedItem[] items, CancellationToken stop)
    {
        if (await sender.SendAsync(webhook, items, stop) is not { } failure)
        {
            return new(DeliveryState.Active, items[^1].Id, LastDeliveredAt: DateTimeOffset.UtcNow);
        }

        LogFailed(Logger, webhook.Id, Delivery.Failures + 1, failure.Cause);
        return Backoff.After(Delivery, failure, DateTimeOffset.UtcNow, Random.Shared.NextDouble());
    }
}
