using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Sharing;
using Microsoft.AspNetCore.Http.Features;

namespace AuctionPlatform.Web.Sharing;

/// <summary>Serves a request within its caller's shares, once the caller is known and allowed.</summary>
internal sealed class Admission(Lanes lanes, SideThreads sideThreads, Spool spool)
{
    private const int Megabyte = 1024 * 1024;

    public async Task ServeAsync(HttpContext context, RequestDelegate next)
    {
        if (await TryServeAsync(context, context.Features.Get<Caller>(), next) is { } refusal)
        {
            await Replies.Refuse(context, refusal).ExecuteAsync(context);
        }
    }

    /// <summary>Null if the request was served, or else why it was not.</summary>
    private async ValueTask<Refusal?> TryServeAsync(HttpContext context, Caller? caller, RequestDelegate serve)
    {
        var route = context.GetEndpoint();
        var cost = RouteBounds.CostOf(route);
        if (cost is Cost.Probe or Cost.Stream)
        {
            await serve(context);
            return null;
        }

        if (HttpMethods.IsGet(context.Request.Method))
        {
            ReadModelProgress.NoteReadOnlyRequest();
        }

        var isPage = ConsolePage.IsFor(context);

        // A small body is waited for before any room is taken, so one that never ends keeps nobody out.
        if (route is RouteEndpoint && !await TakeSmallBodyAsync(context, caller, isPage))
        {
            return await ServeLargeAsync(context, caller, serve);
        }

        var onSideThreads = isPage || cost == Cost.Heavy || caller is null;
        return await ServeInAsync(LaneOf(context, cost, caller, isPage), onSideThreads, context, caller, serve);
    }

    /// <summary>False if the body is large, or may be.</summary>
    private static async ValueTask<bool> TakeSmallBodyAsync(HttpContext context, Caller? caller, bool isPage)
    {
        if (context.Features.Get<IHttpRequestBodyDetectionFeature>() is { CanHaveBody: false })
        {
            return true;
        }

        var request = context.Request;
        var limit = RouteBounds.BodyLimitOf(context.GetEndpoint(), caller);
        var small = Math.Min(limit, HttpLimits.SmallBodyBytes);

        // The framework reads a form, and cannot go on from a start that was taken.
        var mayBeLargeForm = isPage && limit > small && request.ContentLength is null;
        if (mayBeLargeForm || request.ContentLength > small)
        {
            return false;
        }

        var body = await ArrivedBody.Of(context).ReadOnAsync(request, small);
        context.Features.Set(body);
        if (isPage)
        {
            request.Body = new MemoryStream(body.Bytes.ToArray());
        }

        return body.Bytes.Length <= small;
    }

    private Lane LaneOf(HttpContext context, Cost cost, Caller? caller, bool isPage) =>
        cost switch
        {
            Cost.Bid => isPage ? lanes.FormBids : lanes.Bids,

            // Signing in must not wait behind the readers of published rounds.
            Cost.Heavy when isPage && caller is null && !AdmitsKeyless.IsFor(context) => lanes.Ordinary,
            Cost.Heavy => lanes.Heavy,
            _ => lanes.Ordinary,
        };

    private async ValueTask<Refusal?> ServeLargeAsync(HttpContext context, Caller? caller, RequestDelegate serve)
    {
        var limit = RouteBounds.BodyLimitOf(context.GetEndpoint(), caller);
        var length = context.Request.ContentLength;
        if (limit <= HttpLimits.SmallBodyBytes || length > limit)
        {
            return BodyLimit.Refuse(limit);
        }

        // The framework reads a form, so the server must count one that does not say its length.
        if (length is null && ConsolePage.IsFor(context))
        {
            context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = limit;
        }

        // A body that does not say its length is counted as the largest that it may be.
        var megabytes = (int)Math.Ceiling((double)(length ?? limit) / Megabyte);
        var entered = await lanes.LargeBodies.EnterAsync(caller, context.RequestAborted, megabytes);
        if (entered.Refused)
        {
            return entered.Refusal;
        }

        using var lease = entered.Value;
        var connection = context.Request.Body;
        await using var file = spool.TryOpen(length ?? 0);
        if (file is not null)
        {
            await lease.WaitOutsideAsync(ReceiveAsync(context.Request, file, limit));
            context.Request.Body = file;
        }

        try
        {
            return await ServeInAsync(lanes.Heavy, onSideThreads: true, context, caller, ServeAsLargeAsync);
        }
        finally
        {
            context.Request.Body = connection;
        }

        async Task ServeAsLargeAsync(HttpContext admitted)
        {
            await AdmittedRequest.CountAsLargeAsync();
            await serve(admitted);
        }
    }

    /// <summary>It stops a little past the limit, which whoever reads the file then finds.</summary>
    private static async Task ReceiveAsync(HttpRequest request, FileStream file, int limit)
    {
        var isWhole = false;
        while (!isWhole && file.Position <= limit)
        {
            var read = await request.BodyReader.ReadAsync();
            foreach (var part in read.Buffer)
            {
                file.Write(part.Span);
            }

            request.BodyReader.AdvanceTo(read.Buffer.End);
            isWhole = read.IsCompleted;
        }

        file.Position = 0;
    }

    private async ValueTask<Refusal?> ServeInAsync(
        Lane lane,
        bool onSideThreads,
        HttpContext context,
        Caller? caller,
        RequestDelegate serve
    )
    {
        var entered = await lane.EnterAsync(caller, context.RequestAborted);
        if (entered.Refused)
        {
            return entered.Refusal;
        }

        using var lease = entered.Value;
        var request = new AdmittedRequest(lease, hasKey: caller is not null);
        request.Begin();
        if (!onSideThreads)
        {
            await serve(context);
            return null;
        }

        var scheduler = new RequestScheduler(caller is null ? sideThreads.Keyless : sideThreads.Brief);
        request.MoveToLargeWork = async () =>
        {
            await lease.MoveToAsync(lanes.LargeWork, context.RequestAborted);
            await scheduler.MoveToAsync(sideThreads.Large);
        };
        await ServeAndSendAsync(context, hasKey: caller is not null, () => scheduler.RunAsync(() => serve(context)));
        return null;
    }

    private async Task ServeAndSendAsync(HttpContext context, bool hasKey, Func<Task> serve)
    {
        await using var reply = new OutgoingReply(context.Response, spool, hasKey);
        context.Response.Body = reply;
        try
        {
            await serve();
        }
        finally
        {
            context.Response.Body = reply.Client;
        }

        AdmittedRequest.NoteWorkDone();
        await reply.SendRestAsync(context.RequestAborted);
    }
}
