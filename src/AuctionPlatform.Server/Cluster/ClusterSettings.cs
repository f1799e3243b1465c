using System.Net;

namespace AuctionPlatform.Server.Cluster;

public enum NodeRole
{
    /// <summary>Holds rounds and serves the API.</summary>
    All,

    /// <summary>Holds rounds.</summary>
    Silo,

    /// <summary>Serves the API, and holds nothing.</summary>
    Gateway,
}

/// <summary>
/// How a node joins the cluster. Without ports it picks free ones; without an address it stays on loopback.
/// </summary>
public sealed record ClusterSettings(NodeRole Role, int? SiloPort, int? GatewayPort, IPAddress? Advertise);
