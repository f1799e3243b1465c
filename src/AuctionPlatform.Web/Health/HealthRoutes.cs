using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Server.Sharing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace AuctionPlatform.Web.Health;

/// <summary>What <c>/health/ready</c> says of a node that can take bids.</summary>
/// <param name="Status">
/// <c>ready</c>, or <c>degraded</c> when lists, statements and the feed are behind. Bidding does not depend on those.
/// </param>
/// <param name="Projections">How far behind they are, and why.</param>
internal sealed record Readiness(string Status, ProjectionHealth Projections);

internal sealed record ProjectionHealth(long LagEvents, double LagSeconds, string? Fault);

internal static class HealthRoutes
{
    private const double TolerableLagSeconds = 30;

    private static readonly TimeSpan GrainTimeout = TimeSpan.FromSeconds(1);

    public static void MapHealth(this IEndpointRouteBuilder app)
    {
        // Anyone may ask, so all who ask at once share one look at the database.
        var services = app.ServiceProvider;
        var readiness = new SharedCall<Ok<Readiness>>(() =>
            CheckAsync(
                services.GetRequiredService<ClusterStatus>(),
                services.GetRequiredService<Database>(),
                services.GetRequiredService<ReadModelProgress>(),
                services.GetRequiredService<IGrainFactory>(),
                services.GetRequiredService<IHostApplicationLifetime>()
            )
        );

        var health = app.MapGroup("/health").WithTags("Node").ForAnyone().Costs(Cost.Probe);
        health
            .MapGet("/live", Live)
            .Named("getLiveness", "Whether the process answers")
            .Answers("It does.", "Liveness");
        health
            .MapGet("/ready", readiness.JoinAsync)
            .Named("getReadiness", "Whether the node can take bids")
            .Answers("It can.")
            .Refuses(ErrorCodes.NotReady);
    }

    private static Ok<Dictionary<string, string>> Live() => new Dictionary<string, string> { ["status"] = "live" };

    private static async Task<Ok<Readiness>> CheckAsync(
        ClusterStatus cluster,
        Database database,
        ReadModelProgress progress,
        IGrainFactory grains,
        IHostApplicationLifetime lifetime
    )
    {
        if (lifetime.ApplicationStopping.IsCancellationRequested || !cluster.Ready)
        {
            return NotReady(cluster.Ready ? "The node is draining." : "The node is not part of a running cluster.");
        }

        if (await FindCommitFaultAsync(database) is { } cause)
        {
            return NotReady(cause);
        }

        var lag = await OrNull(progress.LagAsync, database.Timeouts.Readiness);
        if (lag is null)
        {
            return NotReady("The database is not answering.");
        }

        // While the daemon's grain moves it cannot be asked, and the lag tells the story.
        var fault = await OrNull(() => grains.Projection().FaultAsync(), GrainTimeout);
        return new Readiness(
            fault is null && lag.Seconds < TolerableLagSeconds ? "ready" : "degraded",
            new(lag.Events, Math.Round(lag.Seconds, 3), fault)
        );
    }

    private static async Task<string?> FindCommitFaultAsync(Database database)
    {
        try
        {
            return await database.CommitCheck.FindFaultAsync().WaitAsync(database.Timeouts.Readiness);
        }
        catch (TimeoutException)
        {
            return "The database is not answering, or its commits are waiting for a standby.";
        }
    }

    private static Refusal NotReady(string detail) => ErrorCodes.NotReady.Refuse(detail);

    private static async Task<T?> OrNull<T>(Func<Task<T>> ask, TimeSpan timeout)
        where T : class?
    {
        try
        {
            return await ask().WaitAsync(timeout);
        }
        catch (Exception failure) when (ErrorMiddleware.Explain(failure) is not null)
        {
            return null;
        }
    }
}
