using System.Net;
using System.Net.Sockets;

namespace AuctionPlatform.Server.Webhooks;

/// <summary>
/// Decides which addresses a webhook may reach: public ones, and the networks that the operator allows.
/// </summary>
internal sealed class DestinationGuard(IReadOnlyList<IPNetwork> allowed)
{
    private static readonly IPNetwork GlobalUnicast = IPNetwork.Parse("2000::/3");
    private static readonly IPNetwork Nat64 = IPNetwork.Parse("64:ff9b::/96");

    // IPv6 outside global unicast is internal as a whole, and needs no line here.
    private static readonly IPNetwork[] Internal = Array.ConvertAll(
        [
            "0.0.0.0/8",
            "127.0.0.0/8", // this host
            "10.0.0.0/8",
            "172.16.0.0/12",
            "192.168.0.0/16",
            "100.64.0.0/10", // private, and carrier-grade NAT
            "169.254.0.0/16",
            "168.63.129.16/32", // link-local, and Azure's host agent
            "192.0.0.0/24",
            "198.18.0.0/15",
            "2001::/23", // protocol assignments (Teredo among them), and benchmarks
            "192.0.2.0/24",
            "198.51.100.0/24",
            "203.0.113.0/24",
            "2001:db8::/32",
            "3fff::/20", // documentation
            "192.88.99.0/24",
            "2002::/16", // 6to4
            "224.0.0.0/3", // multicast, reserved and broadcast
        ],
        (string network) => IPNetwork.Parse(network)
    );

    public bool Permits(IPAddress address)
    {
        var target =
            address.IsIPv4MappedToIPv6 || Nat64.Contains(address)
                ? new IPAddress(address.GetAddressBytes().AsSpan(^4))
                : address;
        var isPublic =
            (target.AddressFamily == AddressFamily.InterNetwork || GlobalUnicast.Contains(target))
            && !Internal.Any(network => network.Contains(target));
        return isPublic || allowed.Any(network => network.Contains(target));
    }

    /// <summary>
    /// False for a URL that is sure to be refused. Any other name is judged when it is dialled, by what it resolves to
    /// then.
    /// </summary>
    public bool MayPermit(Uri url)
    {
        var host = url.IdnHost.TrimEnd('.');
        var isLocal = host == "localhost" || host.EndsWith(".localhost", StringComparison.Ordinal);
        return IPAddress.TryParse(host, out var address)
            ? Permits(address)
            : !isLocal || Permits(IPAddress.Loopback) || Permits(IPAddress.IPv6Loopback);
    }

    public static string Explain(string host) =>
        $"'{host}' is an internal destination. To allow it, start each silo with --webhook-allow and its network.";
}
