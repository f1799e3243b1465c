using System.Net;
using System.Net.Sockets;
using AuctionPlatform.EventStore.Machine;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Npgsql;
using Orleans.Configuration;
using Orleans.Messaging;

namespace AuctionPlatform.Server.Cluster;

public static class ClusterSetup
{
    // A database holds one cluster, so the name need not tell clusters apart.
    private const string ClusterName = "auction";

    // Orleans would set aside room for a million at the start, which every full collection then reads through.
    private const int CachedGrainAddresses = 100_000;

    /// <summary>
    /// Makes the host a silo or a gateway. <see cref="MembershipSchema.Sql"/> must have run before the host starts.
    /// </summary>
    public static void AddCluster(
        this IHostApplicationBuilder builder,
        ClusterSettings settings,
        NpgsqlDataSource database,
        byte[] clusterSecret
    )
    {
        var services = builder.Services;
        services.AddSingleton(new MembershipStore(database));
        if (settings.Role == NodeRole.Gateway)
        {
            AddGateway(services, clusterSecret);
        }
        else
        {
            AddSilo(services, settings, clusterSecret);
        }

        services.Configure<ClusterOptions>(options =>
        {
            options.ClusterId = ClusterName;
            options.ServiceId = ClusterName;
        });
        services.Configure<ConnectionOptions>(ClusterTimings.Apply);
    }

    private static void AddSilo(IServiceCollection services, ClusterSettings settings, byte[] clusterSecret)
    {
        var advertised = settings.Advertise ?? IPAddress.Loopback;
        var listening = ListeningAddress(advertised);
        var siloPort = Port("--silo-port", settings.SiloPort, listening);
        var gatewayPort = Port("--gateway-port", settings.GatewayPort, listening);
        if (siloPort == gatewayPort)
        {
            throw new StartupException(
                $"--silo-port and --gateway-port are both {siloPort}. Give each a port of its own."
            );
        }

        // Before Orleans, so that it answers the roll call for as long as the silo is active.
        services.AddHostedService<KilledSiloWatch>();
        services.AddOrleans(silo =>
            silo.UseTls(tls => ClusterTls.Apply(tls, clusterSecret))
                .Configure<SiloOptions>(options => options.SiloName = $"silo-{siloPort}{Upgrade.Mark}")
                .Configure<ClusterMembershipOptions>(ClusterTimings.Apply)
                .Configure<GrainDirectoryOptions>(options => options.CacheSize = CachedGrainAddresses)
                .Configure<SiloMessagingOptions>(LimitMessages)
                .Configure<SiloMessagingOptions>(options => options.SystemResponseTimeout = ClusterTimings.Response)
                .Configure<EndpointOptions>(options =>
                {
                    options.AdvertisedIPAddress = advertised;
                    options.SiloPort = siloPort;
                    options.GatewayPort = gatewayPort;
                    options.SiloListeningEndpoint = new IPEndPoint(listening, siloPort);
                    options.GatewayListeningEndpoint = new IPEndPoint(listening, gatewayPort);
                })
        );
        services.AddSingleton<IMembershipTable, MembershipTable>();
        services.AddSingleton<IFatalErrorHandler, ExitOnFatalError>();
        services.AddSingleton(provider =>
        {
            var oracle = provider.GetRequiredService<ISiloStatusOracle>();
            return new ClusterStatus(() => oracle.CurrentStatus == SiloStatus.Active);
        });
    }

    private static void AddGateway(IServiceCollection services, byte[] clusterSecret)
    {
        var ours = services.ToHashSet();
        services.AddOrleansClient(client =>
            client
                .UseTls(tls => ClusterTls.Apply(tls, clusterSecret))
                .Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = ClusterTimings.GatewayRefresh)
                .Configure<ClientMessagingOptions>(LimitMessages)
        );

        // GatewayConnection starts the client instead.
        services.Remove(
            services.Single(service => service.ServiceType == typeof(IHostedService) && !ours.Contains(service))
        );
        services.AddSingleton<GatewayConnection>();
        services.AddHostedService(Connection);
        services.AddSingleton<IClusterConnectionStatusObserver>(Connection);
        services.AddSingleton<IClientConnectionRetryFilter>(Connection);
        services.AddSingleton<IOutgoingGrainCallFilter>(Connection);
        services
            .AddSingleton<GatewayList>()
            .AddSingleton<IGatewayListProvider>(provider => provider.GetRequiredService<GatewayList>());
        services.AddSingleton(provider => new ClusterStatus(() => Connection(provider).IsConnected));

        static GatewayConnection Connection(IServiceProvider provider) =>
            provider.GetRequiredService<GatewayConnection>();
    }

    // A message past Orleans's limit closes its connection, and a gateway then sends it again without end.
    private static void LimitMessages(MessagingOptions options)
    {
        options.ResponseTimeout = ClusterTimings.Response;
        options.MaxMessageBodySize = NodeLimits.MessageBytes;
    }

    // Behind address translation the advertised address is not this machine's own, and the silo must listen on all of
    // those.
    private static IPAddress ListeningAddress(IPAddress advertised)
    {
        var any = advertised.AddressFamily == AddressFamily.InterNetworkV6 ? IPAddress.IPv6Any : IPAddress.Any;
        if (advertised.Equals(any))
        {
            throw new StartupException(
                $"--advertise {advertised} is not an address that other nodes can call. Give this machine's own."
            );
        }

        return IPAddress.IsLoopback(advertised) || FreePort.WhyNotFree(advertised, port: 0) is null ? advertised : any;
    }

    private static int Port(string flag, int? given, IPAddress address)
    {
        if (given is not { } port || port == 0)
        {
            return FreePort.Next(address);
        }

        if (port is < 0 or > IPEndPoint.MaxPort)
        {
            throw new StartupException($"{flag} {port} is not a port: it must be from 1 to {IPEndPoint.MaxPort}.");
        }

        if (FreePort.WhyNotFree(address, port) is { } reason)
        {
            throw new StartupException(
                $"{flag} {port} cannot be used on {address}: {reason.TrimEnd('.')}. Choose another, or leave it out."
            );
        }

        return port;
    }
}
