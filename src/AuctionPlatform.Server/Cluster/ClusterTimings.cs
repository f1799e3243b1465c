using Orleans.Configuration;

namespace AuctionPlatform.Server.Cluster;

/// <summary>
/// How long the cluster waits. A killed silo is declared dead at the next roll call, and a frozen or cut-off one after
/// 6 to 10 s. Gateways know a second later at most.
/// </summary>
internal static class ClusterTimings
{
    public static readonly TimeSpan Response = TimeSpan.FromSeconds(10);

    public static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);

    public static readonly TimeSpan RollCall = TimeSpan.FromMilliseconds(250);

    public static readonly TimeSpan RollCallAfterDoubt = TimeSpan.FromSeconds(1);

    public static readonly TimeSpan GatewayRefresh = TimeSpan.FromSeconds(1);

    public static void Apply(ClusterMembershipOptions options)
    {
        // Orleans adapts the time-out between these bounds. The lower keeps a busy silo alive; the upper bounds the
        // failover.
        options.ProbeTimeout = options.MinProbeTimeout = TimeSpan.FromSeconds(2);
        options.MaxProbeTimeout = TimeSpan.FromSeconds(2.5);
        options.NumMissedProbesLimit = 3;

        // A woken silo learns of its death from the table, and a restarted cluster evicts silent members by their
        // heartbeats.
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
