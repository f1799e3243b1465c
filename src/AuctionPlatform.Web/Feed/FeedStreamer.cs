using System.Diagnostics;
using System.Text.Json;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Feed;
using AuctionPlatform.Server.Sharing;
using Microsoft.Extensions.Hosting;

namespace AuctionPlatform.Web.Feed;

/// <summary>
/// The feed as server-sent events. It starts after <c>Last-Event-ID</c> or <c>after</c>, or else from now.
/// </summary>
internal sealed class FeedStreamer(
    FeedQueries queries,
    ReadModelProgress progress,
    FeedPoll poll,
    Lanes lanes,
    IHostApplicationLifetime lifetime
)
{
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(15);

    /// <summary>Streams until the caller leaves, <paramref name="identify"/> refuses it or the node stops.</summary>
    public async Task StreamAsync(HttpContext context, Func<ValueTask<Result<Caller>>> identify, FeedStart start)
    {
        var caller = context.Features.Get<Caller>();
        var entered = await lanes.Feeds.EnterAsync(caller, context.RequestAborted);
        if (entered.Refused)
        {
            await Replies.Problem(entered.Refusal).ExecuteAsync(context);
            return;
        }

        using var place = entered.Value;
        var asked = start.Position;
        var position = asked ?? (await InTurnAsync(caller, progress.LagAsync, context.RequestAborted)).Latest;

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(
            context.RequestAborted,
            lifetime.ApplicationStopping
        );
        context.Response.ContentType = "text/event-stream";
        context.Response.Headers.CacheControl = "no-store";
        context.Response.SendUnbuffered();
        try
        {
            // An id with no data is no event. It tells a reader that starts from now where to resume, should it be
            // cut off before its first item.
            await context.Response.WriteAsync(asked is null ? $"id: {position}\n\n" : ": open\n\n", stop.Token);
            await FollowAsync(context.Response, identify, position, stop.Token);
        }
        catch (Exception failure) when (ErrorMiddleware.Explain(failure) is not null)
        {
            // The stream just ends, and the reader resumes from its last id.
        }
    }

    // JSON escapes every line break, so no title can start a field of its own.
    private static string EventOf(FeedItem item) =>
        $"id: {item.Id}\nevent: {item.Type}\ndata: {JsonSerializer.Serialize(item, AuctionJson.Options)}\n\n";

    private async Task FollowAsync(
        HttpResponse response,
        Func<ValueTask<Result<Caller>>> identify,
        long position,
        CancellationToken stop
    )
    {
        var wroteAt = Stopwatch.GetTimestamp();
        var window = await poll.NextAsync().WaitAsync(stop);
        while ((await identify()).Value is { } caller)
        {
            var (items, next) = await ReadAsync(window, caller, position, stop);
            if (items.Count > 0 || Stopwatch.GetElapsedTime(wroteAt) > KeepAliveInterval)
            {
                await response.WriteAsync(items.Count > 0 ? string.Concat(items.Select(EventOf)) : ": alive\n\n", stop);
                wroteAt = Stopwatch.GetTimestamp();
            }

            var isCatchingUp = next > position && next < window.End;
            position = next;
            if (!isCatchingUp)
            {
                window = await poll.NextAsync().WaitAsync(stop);
            }
        }
    }

    private async ValueTask<(IReadOnlyList<FeedItem> Items, long Next)> ReadAsync(
        FeedWindow window,
        Caller caller,
        long position,
        CancellationToken stop
    )
    {
        if (window.After(position, caller.Viewer) is { } items)
        {
            return (items, Math.Max(position, window.End));
        }

        return await InTurnAsync(caller, () => queries.AfterAsync(caller.Viewer, position, ApiLimits.PageItems), stop);
    }

    private async Task<T> InTurnAsync<T>(Caller? caller, Func<Task<T>> query, CancellationToken stop)
    {
        var entered = await lanes.FeedQueries.EnterAsync(caller, stop);
        using var place = entered.Value ?? throw new RefusalException(entered.Refusal!);
        return await query();
    }
}
