namespace AuctionPlatform.Server.Cluster;

/// <summary>This node's standing in the cluster, for the health check.</summary>
public sealed class ClusterStatus
{
    private readonly Func<bool> _isReady;

    internal ClusterStatus(Func<bool> isReady) => _isReady = isReady;

    /// <summary>A silo is active, or a gateway is connected to a silo.</summary>
    public bool Ready => _isReady();
}
