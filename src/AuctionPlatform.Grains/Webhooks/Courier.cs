using System.Diagnostics;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Storage.ReadModels;
using AuctionPlatform.Storage.Webhooks;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Grains.Webhooks;

/// <summary>
/// Carries the feed to one webhook, an item at a time and in order. Each has a loop of its own, so a slow receiver delays no other.
/// Its position moves only after an item is accepted, so a crash can repeat items but not skip one.
/// </summary>
internal sealed partial class Courier(
    WebhookSender sender,
    RoundQueries feed,
    Deliveries deliveries,
    ILogger<Courier> logger
) : IAsyncDisposable
{
    private const int PageItems = 200;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _stop = new();
    private Task _loop = Task.CompletedTask;
    private Delivery? _saved;

    public Delivery Delivery { get; private set; } = new(DeliveryState.Active, 0);

    public void Start(Webhook webhook, Delivery from)
    {
        Delivery = _saved = from;

        // The loop outlives the call that starts it, so it takes neither the grain's scheduler nor that call's trace.
        using (ExecutionContext.SuppressFlow())
        {
            _loop = Task.Run(() => RunAsync(webhook, _stop.Token));
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _loop;
        _stop.Dispose();
    }

    private async Task RunAsync(Webhook webhook, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested && (Delivery.State != DeliveryState.Disabled || Delivery != _saved))
        {
            var hasMore = false;
            try
            {
                try
                {
                    var isDue =
                        Delivery.State != DeliveryState.Disabled && !(DateTimeOffset.UtcNow < Delivery.NextAttemptAt);
                    hasMore = isDue && await DeliverPageAsync(webhook, stop);
                }
                finally
                {
                    await SaveAsync(webhook);
                }
            }
            catch (Exception failure)
            {
                LogInterrupted(webhook.Id, failure.Message);
            }

            await Task.Delay(hasMore ? TimeSpan.Zero : PollInterval, stop)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Whether more may be waiting.</summary>
    private async Task<bool> DeliverPageAsync(Webhook webhook, CancellationToken stop)
    {
        var (items, _) = await feed.FeedAsync(viewer: null, Delivery.Position, PageItems);
        var started = Stopwatch.GetTimestamp();
        foreach (var item in items)
        {
            Delivery = webhook.Types.Contains(item.Type)
                ? await AttemptAsync(webhook, item, stop)
                : Delivery with
                {
                    Position = item.Id,
                };
            if (Delivery.State != DeliveryState.Active || Stopwatch.GetElapsedTime(started) > SaveInterval)
            {
                return Delivery.State == DeliveryState.Active;
            }
        }

        return items.Count == PageItems;
    }

    private async Task<Delivery> AttemptAsync(Webhook webhook, FeedItem item, CancellationToken stop)
    {
        if (await sender.SendAsync(webhook, item, stop) is not { } failure)
        {
            return new(DeliveryState.Active, item.Id, LastDeliveredAt: DateTimeOffset.UtcNow);
        }

        LogFailed(webhook.Id, Delivery.Failures + 1, failure.Cause);
        return Backoff.After(Delivery, failure, DateTimeOffset.UtcNow, Random.Shared.NextDouble());
    }

    private async Task SaveAsync(Webhook webhook)
    {
        if (Delivery != _saved)
        {
            await deliveries.SaveAsync(webhook.Id, Delivery);
            _saved = Delivery;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Attempt {Attempt} at a delivery to webhook {Webhook} failed: {Cause}")]
    private partial void LogFailed(string webhook, int attempt, string cause);

    [LoggerMessage(LogLevel.Debug, "Deliveries to webhook {Webhook} were interrupted: {Cause}")]
    private partial void LogInterrupted(string webhook, string cause);
}
