using AuctionPlatform.EventStore.ReadModels;
using Orleans.Concurrency;

namespace AuctionPlatform.Server.ReadModels;

/// <summary>
/// The cluster's one home for Marten's daemon. Marten's own election holds a database lock,
/// which a frozen node would keep; a grain moves as soon as its silo is declared dead.
/// </summary>
[Alias("projection")]
[GrainInterfaceType("projection")]
public interface IProjectionGrain : IGrainWithStringKey
{
    [Alias("keep-running")]
    Task KeepRunningAsync();

    /// <summary>What was wrong with the daemon when it was last looked at, or null.</summary>
    [Alias("fault")]
    [AlwaysInterleave]
    Task<string?> FaultAsync();
}

[GrainType("projection")]
internal sealed class ProjectionGrain(ReadModelDaemon daemon) : Grain, IProjectionGrain
{
    private string? _fault;

    // The daemon starts loops of its own, which must not capture the grain's scheduler.
    public async Task KeepRunningAsync() => _fault = await Task.Run(daemon.EnsureRunningAsync);

    public Task<string?> FaultAsync() => Task.FromResult(_fault);

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        Task.Run(() => daemon.DisposeAsync().AsTask(), cancellationToken);
}
