using System.IO.Pipelines;
using System.Threading.RateLimiting;

namespace AuctionPlatform.Web.Sharing;

/// <summary>
/// Discards what is left of a large body after its reply, since many clients read no reply until they have sent it all.
/// Kestrel would do that at full speed and outside every share, so refused bodies could crowd out bids.
/// </summary>
internal sealed class UnreadBodies(RateLimiter pace, TimeProvider time) : IDisposable
{
    private const int RefillsPerSecond = 50;
    private const int BytesPerRefill = HttpLimits.DiscardedBytesPerSecond / RefillsPerSecond;

    public static UnreadBodies AtTheNodesPace()
    {
        var bucket = new TokenBucketRateLimiterOptions
        {
            TokenLimit = BytesPerRefill,
            TokensPerPeriod = BytesPerRefill,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1) / RefillsPerSecond,
            QueueLimit = int.MaxValue,
        };
        return new(new TokenBucketRateLimiter(bucket), TimeProvider.System);
    }

    public Task ServeAsync(HttpContext context, RequestDelegate next) =>
        MayLeaveMuch(context.Request) ? ServeAndDiscardAsync(context, next) : next(context);

    public void Dispose() => pace.Dispose();

    // Later versions of HTTP can end a body without reading it.
    private static bool MayLeaveMuch(HttpRequest request)
    {
        if (request.ContentLength is { } length)
        {
            return length > HttpLimits.SmallBodyBytes && IsHttp1(request);
        }

        return request.Headers.TransferEncoding.Count > 0;
    }

    private static bool IsHttp1(HttpRequest request) =>
        HttpProtocol.IsHttp11(request.Protocol) || HttpProtocol.IsHttp10(request.Protocol);

    private static async ValueTask<ReadResult?> TryReadAsync(PipeReader body, CancellationToken cancel)
    {
        try
        {
            return await body.ReadAsync(cancel);
        }
        catch (InvalidOperationException)
        {
            // Once the sender has hung up during a read, Kestrel takes that read to be still under way.
            return null;
        }
    }

    private async Task ServeAndDiscardAsync(HttpContext context, RequestDelegate next)
    {
        await next(context);
        using var timeout = new CancellationTokenSource(HttpLimits.DiscardTime, time);
        try
        {
            await context.Response.CompleteAsync();
            await DiscardAsync(context.Request.BodyReader, timeout.Token);
        }
        catch (OperationCanceledException)
        {
            context.Abort();
        }
        catch (IOException)
        {
            // The body is malformed or cut off, so Kestrel closes the connection.
        }
    }

    private async Task DiscardAsync(PipeReader body, CancellationToken cancel)
    {
        while (await TryReadAsync(body, cancel) is { } read)
        {
            var bytes = (int)Math.Min(read.Buffer.Length, BytesPerRefill);
            body.AdvanceTo(read.Buffer.End);
            if (read.IsCompleted)
            {
                return;
            }

            using var turn = await pace.AcquireAsync(bytes, cancel);
        }
    }
}
