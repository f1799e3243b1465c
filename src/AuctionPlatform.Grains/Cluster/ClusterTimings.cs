using Orleans.Configuration;

namespace AuctionPlatform.Grains.Cluster;

/// <summary>How long the cluster waits. A dead or frozen silo is declared dead after 6 to 10 s, and gateways know a second later.</summary>
internal static class ClusterTimings
{
    public static readonly TimeSpan Response = TimeSpan.FromSeconds(10);

    public static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);

    public static readonly TimeSpan GatewayRefresh = TimeSpan.FromSeconds(1);

    public static void Apply(ClusterMembershipOptions options)
    {
        // Orleans adapts the time-out between these bounds. The lower keeps a busy silo alive; the upper bounds the failover.
        options.ProbeTimeout = options.MinProbeTimeout = TimeSpan.FromSeconds(2);
        options.MaxProbeTimeout = TimeSpan.FromSeconds(2.5);
        options.NumMissedProbesLimit = 3;

        // A woken silo learns of its death from the table, and a restarted cluster evicts silent members by their heartbeats.
        options.TableRefreshTimeout = TimeSpan.FromSeconds(2);
        options.IAmAliveTablePublishTimeout = Heartbeat;

        options.DefunctSiloExpiration = TimeSpan.FromDays(1);
    }

    public static void Apply(ConnectionOptions options)
    {
        // A frozen silo's kernel still accepts connections, and calls queue behind the attempt.
        options.OpenConnectionTimeout = TimeSpan.FromSeconds(5);
        options.ConnectionRetryDelay = TimeSpan.FromMilliseconds(250);
    }
}
