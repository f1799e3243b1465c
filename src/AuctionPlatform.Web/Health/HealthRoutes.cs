using AuctionPlatform.Domain;
using AuctionPlatform.Grains;
using AuctionPlatform.Grains.Cluster;
using AuctionPlatform.Storage.ReadModels;
using AuctionPlatform.Web.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;

namespace AuctionPlatform.Web.Health;

/// <summary>What <c>/health/ready</c> says of a node that can take bids.</summary>
/// <param name="Status"><c>ready</c>, or <c>degraded</c> when lists, statements and the feed are behind. Bidding does not depend on those.</param>
/// <param name="Projections">How far behind they are, and why.</param>
internal sealed record Readiness(string Status, ProjectionHealth Projections);

internal sealed record ProjectionHealth(long LagEvents, double LagSeconds, string? Fault);

internal static class HealthRoutes
{
    private const double TolerableLagSeconds = 30;

    private static readonly TimeSpan DatabasePatience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan GrainPatience = TimeSpan.FromSeconds(1);

    public static void MapHealth(this IEndpointRouteBuilder app)
    {
        var health = app.MapGroup("/health").WithMetadata(new AlwaysAdmitted());
        health.MapGet("/live", () => Results.Text("""{"status":"live"}""", "application/json"));
        health.MapGet("/ready", Ready);
    }

    private static async Task<IResult> Ready(
        ClusterStatus cluster,
        ReadModelProgress progress,
        IGrainFactory grains,
        IHostApplicationLifetime lifetime
    )
    {
        if (lifetime.ApplicationStopping.IsCancellationRequested || !cluster.Ready)
        {
            return NotReady(cluster.Ready ? "The node is draining." : "The node is not part of a running cluster.");
        }

        var lag = await OrNull(progress.LagAsync, DatabasePatience);
        if (lag is null)
        {
            return NotReady("The database is not answering.");
        }

        // While the daemon's grain moves it cannot be asked, and the lag tells the story.
        var fault = await OrNull(() => grains.Projection().FaultAsync(), GrainPatience);
        return Replies.Json(
            new Readiness(
                fault is null && lag.Seconds < TolerableLagSeconds ? "ready" : "degraded",
                new(lag.Events, Math.Round(lag.Seconds, 3), fault)
            )
        );
    }

    private static IResult NotReady(string detail) => Replies.Problem(ErrorCodes.NotReady.Refuse(detail));

    private static async Task<T?> OrNull<T>(Func<Task<T>> ask, TimeSpan patience)
        where T : class?
    {
        try
        {
            return await ask().WaitAsync(patience);
        }
        catch (Exception failure) when (ErrorMiddleware.Explain(failure) is not null)
        {
            return null;
        }
    }
}
