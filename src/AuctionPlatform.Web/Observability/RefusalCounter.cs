using System.Diagnostics.Metrics;
using AuctionPlatform.EventStore;

namespace AuctionPlatform.Web.Observability;

/// <summary>
/// Counts the requests that were turned away. Health is left out: a node that says it is starting has refused nobody.
/// </summary>
internal sealed class RefusalCounter(RequestDelegate next)
{
    private static readonly Counter<long> Refusals = Telemetry.Meter.CreateCounter<long>(
        "auction.refusals",
        "{request}",
        "Requests refused or failed, by status."
    );

    public async Task InvokeAsync(HttpContext context)
    {
        await next(context);
        if (
            context.Response.StatusCode >= StatusCodes.Status400BadRequest
            && !context.Request.Path.StartsWithSegments("/health")
        )
        {
            Refusals.Add(1, new KeyValuePair<string, object?>("status", context.Response.StatusCode));
        }
    }
}
