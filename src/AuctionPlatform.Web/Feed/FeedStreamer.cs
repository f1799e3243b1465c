using System.Diagnostics;
using System.Text.Json;
using AuctionPlatform.Domain;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.ReadModels;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace AuctionPlatform.Web.Feed;

/// <summary>The feed as server-sent events. It starts after <c>Last-Event-ID</c> or <c>after</c>, and otherwise from now.</summary>
internal sealed class FeedStreamer(
    RoundQueries queries,
    ReadModelProgress progress,
    Authenticator authenticator,
    IHostApplicationLifetime lifetime
)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(15);

    private readonly Slots _feeds = new(HttpCapacity.Feeds);

    /// <summary>Streams until the caller leaves, its key stops working or the node stops.</summary>
    public async Task StreamAsync(HttpContext context, string key, FeedStart? start = null)
    {
        using var slot = _feeds.TryTake();
        if (!slot.IsAcquired)
        {
            await Replies
                .Problem(Refusal.Unavailable("This node has as many feeds open as it can."))
                .ExecuteAsync(context);
            return;
        }

        var asked = (start ?? FeedStart.Of(context.Request)).Position;
        var position = asked ?? (await progress.LagAsync()).Latest;

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(
            context.RequestAborted,
            lifetime.ApplicationStopping
        );
        context.Response.ContentType = "text/event-stream";
        context.Response.Headers.CacheControl = "no-store";
        try
        {
            // An id with no data is no event. It tells a reader that starts from now where to resume, should it be cut off before its first item.
            await context.Response.WriteAsync(asked is null ? $"id: {position}\n\n" : ": open\n\n", stop.Token);
            await FollowAsync(context.Response, key, position, stop.Token);
        }
        catch (Exception failure) when (ErrorMiddleware.Explain(failure) is not null)
        {
            // The stream just ends, and the reader resumes from its last id.
        }
    }

    private async Task FollowAsync(HttpResponse response, string key, long position, CancellationToken stop)
    {
        var wroteAt = Stopwatch.GetTimestamp();
        while ((await authenticator.AuthenticateAsync(key)).Value is { } caller)
        {
            var (items, next) = await queries.FeedAsync(caller.Viewer, position, ApiLimits.PageItems);

            // JSON escapes every line break, so no title can start a field of its own.
            var text = string.Concat(
                items.Select(item =>
                    $"id: {item.Id}\nevent: {item.Type}\ndata: {JsonSerializer.Serialize(item, AuctionJson.Options)}\n\n"
                )
            );
            if (text.Length > 0 || Stopwatch.GetElapsedTime(wroteAt) > KeepAliveInterval)
            {
                await response.WriteAsync(text.Length > 0 ? text : ": alive\n\n", stop);
                wroteAt = Stopwatch.GetTimestamp();
            }

            await Task.Delay(next - position < ApiLimits.PageItems ? PollInterval : TimeSpan.Zero, stop);
            position = next;
        }
    }
}
