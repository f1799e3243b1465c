using System.Net;
using Orleans.Messaging;

namespace AuctionPlatform.Grains.Cluster;

/// <summary>The active silos, as a gateway finds them.</summary>
internal sealed class GatewayList(MembershipStore store) : IGatewayListProvider
{
    public TimeSpan MaxStaleness => ClusterTimings.GatewayRefresh;

    bool IGatewayListProvider.IsUpdatable => true;

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public Task<IList<Uri>> GetGateways() => GetGatewaysAsync();

    public async Task<IList<Uri>> GetGatewaysAsync(CancellationToken cancellationToken = default) =>
    [
        .. from row in (await store.ReadAsync(cancellationToken)).Members
           let silo = row.Item1
           where silo.Status == SiloStatus.Active
           select SiloAddress.New(new IPEndPoint(silo.SiloAddress.Endpoint.Address, silo.ProxyPort), silo.SiloAddress.Generation).ToGatewayUri(),
    ];
}
