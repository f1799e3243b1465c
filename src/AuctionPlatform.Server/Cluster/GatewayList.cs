using System.Net;
using Orleans.Messaging;

namespace AuctionPlatform.Server.Cluster;

/// <summary>The active silos, as a gateway finds them.</summary>
internal sealed class GatewayList(MembershipStore store) : IGatewayListProvider, IDisposable
{
    private SiloAddress[] _active = [];
    private CancellationTokenSource _nextDeath = new();

    /// <summary>Fires when an active silo is next found to have been declared dead.</summary>
    public CancellationToken NextDeath => Volatile.Read(ref _nextDeath).Token;

    public TimeSpan MaxStaleness => ClusterTimings.GatewayRefresh;

    bool IGatewayListProvider.IsUpdatable => true;

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public Task<IList<Uri>> GetGateways() => GetGatewaysAsync();

    public async Task<IList<Uri>> GetGatewaysAsync(CancellationToken cancellationToken = default)
    {
        var members = (await store.ReadAsync(cancellationToken)).Members.Select(row => row.Item1).ToList();
        var active = members.FindAll(silo => silo.Status == SiloStatus.Active);
        var activeBefore = Interlocked.Exchange(ref _active, [.. active.Select(silo => silo.SiloAddress)]);
        if (members.Exists(silo => activeBefore.Contains(silo.SiloAddress) && WasVotedOut(silo)))
        {
            Interlocked.Exchange(ref _nextDeath, new()).CancelAsync().Ignore();
        }

        return active.ConvertAll(silo =>
            SiloAddress
                .New(new IPEndPoint(silo.SiloAddress.Endpoint.Address, silo.ProxyPort), silo.SiloAddress.Generation)
                .ToGatewayUri()
        );
    }

    public void Dispose() => _nextDeath.Dispose();

    // A silo that drains and leaves casts the last vote against itself.
    private static bool WasVotedOut(MembershipEntry silo) =>
        silo is { Status: SiloStatus.Dead, SuspectTimes: [.., var vote] } && !vote.Item1.Equals(silo.SiloAddress);
}
