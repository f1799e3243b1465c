using System.IO.Pipelines;
using System.Threading.RateLimiting;
using AuctionPlatform.Web.Http;
using Microsoft.AspNetCore.Http;

namespace AuctionPlatform.Web.Sharing;

/// <summary>
/// Discards what is left of a large body after its reply, since many clients read no reply until they have sent it all.
/// Kestrel would do that at full speed and outside every share, so refused bodies could crowd out bids.
/// </summary>
internal sealed class UnreadBodies : IDisposable
{
    private const int RefillsPerSecond = 50;
    private const int BytesPerRefill = HttpCapacity.DiscardedBytesPerSecond / RefillsPerSecond;

    private readonly TokenBucketRateLimiter _pace = new(
        new()
        {
            TokenLimit = BytesPerRefill,
            TokensPerPeriod = BytesPerRefill,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1) / RefillsPerSecond,
            QueueLimit = int.MaxValue,
        }
    );

    public Task ServeAsync(HttpContext context, RequestDelegate next) =>
        MayLeaveMuch(context.Request) ? ServeAndDiscardAsync(context, next) : next(context);

    public void Dispose() => _pace.Dispose();

    // Later versions of HTTP can end a body without reading it.
    private static bool MayLeaveMuch(HttpRequest request)
    {
        if (request.ContentLength is { } length)
        {
            return length > HttpCapacity.SmallBodyBytes && IsHttp1(request);
        }

        return request.Headers.TransferEncoding.Count > 0;
    }

    private static bool IsHttp1(HttpRequest request) =>
        HttpProtocol.IsHttp11(request.Protocol) || HttpProtocol.IsHttp10(request.Protocol);

    private async Task ServeAndDiscardAsync(HttpContext context, RequestDelegate next)
    {
        await next(context);
        using var timeout = new CancellationTokenSource(HttpCapacity.DiscardTime);
        try
        {
            await context.Response.CompleteAsync();
            await DiscardAsync(context.Request.BodyReader, timeout.Token);
        }
        catch (OperationCanceledException)
        {
            context.Abort();
        }
        catch (Exception broken) when (broken is IOException or InvalidOperationException)
        {
            // The body is malformed or cut off, so Kestrel closes the connection.
        }
    }

    private async Task DiscardAsync(PipeReader body, CancellationToken cancel)
    {
        while (true)
        {
            var read = await body.ReadAsync(cancel);
            var bytes = (int)Math.Min(read.Buffer.Length, BytesPerRefill);
            body.AdvanceTo(read.Buffer.End);
            if (read.IsCompleted)
            {
                return;
            }

            using var turn = await _pace.AcquireAsync(bytes, cancel);
        }
    }
}
