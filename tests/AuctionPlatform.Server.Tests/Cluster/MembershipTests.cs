using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Machine;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Npgsql;
using Orleans.Serialization;

namespace AuctionPlatform.Server.Tests.Cluster;

/// <summary>Bare silos and gateways in this process, on a real membership table.</summary>
public sealed class MembershipTests(Platform platform) : IAsyncLifetime
{
    private readonly byte[] _secret = RandomNumberGenerator.GetBytes(32);
    private readonly List<IHost> _hosts = [];
    private string _connection = "";
    private NpgsqlDataSource _database = null!;

    private MembershipStore Store => new(_database);

    public async ValueTask InitializeAsync()
    {
        _connection = await platform.CreateDatabaseAsync();
        _database = NpgsqlDataSource.Create(_connection);
        await using var twice = _database.CreateCommand(
            $"create schema auction; {MembershipSchema.Sql}{MembershipSchema.Sql}"
        );
        await twice.ExecuteNonQueryAsync();
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var host in Enumerable.Reverse(_hosts))
        {
            await host.StopAsync();
            host.Dispose();
        }

        await _database.DisposeAsync();
    }

    [Fact]
    public async Task Of_many_changes_to_one_version_exactly_one_is_stored()
    {
        var next = (await Store.ReadAsync(default)).Version.Next();

        var stored = await Task.WhenAll(
            Enumerable.Range(1, 8).Select(port => Store.TryWriteAsync(Member(port, SiloStatus.Joining), next, default))
        );

        var table = await Store.ReadAsync(default);
        Assert.Single(stored, won => won);
        Assert.Equal(Array.IndexOf(stored, true) + 1, Assert.Single(table.Members).Item1.SiloAddress.Endpoint.Port);
        Assert.Equal(1, table.Version.Version);
    }

    [Fact]
    public async Task Only_members_long_dead_are_cleaned_up()
    {
        var lately = Member(3, SiloStatus.Dead);
        lately.AddSuspector(lately.SiloAddress, DateTime.UtcNow);
        await AddAsync(Member(1, SiloStatus.Dead), Member(2, SiloStatus.Active), lately);

        await Store.DeleteDeadAsync(DateTimeOffset.UtcNow.AddMinutes(-1), default);

        Assert.Equal(
            [2, 3],
            (await Store.ReadAsync(default)).Members.Select(row => row.Item1.SiloAddress.Endpoint.Port).Order()
        );
    }

    [Fact]
    public async Task A_starting_silo_buries_members_whose_port_refuses_and_no_others()
    {
        var live = await StartAsync(NodeRole.Silo, _secret);
        var killed = Member(FreePort.Next(IPAddress.Loopback), SiloStatus.Active);
        await AddAsync(killed);
        var newcomer = Build(NodeRole.Silo, _secret);

        await newcomer.Services.GetRequiredService<IMembershipTable>().InitializeMembershipTableAsync(true);

        var table = await Store.ReadAsync(default);
        Assert.Equal(SiloStatus.Dead, table.TryGet(killed.SiloAddress)!.Item1.Status);
        Assert.Equal(
            SiloStatus.Active,
            table.TryGet(live.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress)!.Item1.Status
        );
    }

    [Fact]
    public async Task A_silo_that_cannot_reach_a_living_member_stops_and_leaves_it_alive()
    {
        var elsewhere = Member(FreePort.Next(IPAddress.Loopback), SiloStatus.Active);
        await AddAsync(elsewhere);

        var start = TestNode.StartAsync(_connection);
        await Wait.UntilAsync("the newcomer has decided", async () =>
        {
            elsewhere.IAmAliveTime = DateTime.UtcNow;
            await Store.MarkAliveAsync(elsewhere, default);
            return start.IsCompleted;
        });

        Assert.Contains(
            "--advertise",
            (await Assert.ThrowsAsync<StartupException>(() => start)).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(SiloStatus.Active, (await Store.ReadAsync(default)).TryGet(elsewhere.SiloAddress)!.Item1.Status);
    }

    [Fact]
    public async Task A_gateway_starts_before_any_silo_and_outlives_them_all()
    {
        var gateway = await StartAsync(NodeRole.Gateway, _secret);
        Assert.False(IsReady(gateway));
        var round = gateway.Services.GetRequiredService<IGrainFactory>().Round("any");
        await Assert.ThrowsAsync<SiloUnavailableException>(round.WakeAsync);

        var first = await StartAsync(NodeRole.Silo, _secret);
        await Wait.UntilAsync("the gateway is ready", () => IsReady(gateway));
        await first.StopAsync();
        _hosts.Remove(first);
        await Wait.UntilAsync("the gateway is not ready", () => !IsReady(gateway));
        Assert.False(IsReady(first));
        var second = await StartAsync(NodeRole.Silo, _secret);
        await Wait.UntilAsync("the gateway is ready again", () => IsReady(gateway));

        Assert.True(IsReady(second));
        Assert.Single(
            await gateway
                .Services.GetRequiredService<IGrainFactory>()
                .GetGrain<IManagementGrain>(0)
                .GetHosts(onlyActive: true)
        );
    }

    [Theory]
    [InlineData("ours", true)]
    [InlineData("another", false)]
    [InlineData("none", false)]
    public async Task A_silo_speaks_only_to_peers_that_hold_its_secret(string secret, bool admitted)
    {
        var silo = (await StartAsync(NodeRole.Silo, _secret)).Services.GetRequiredService<ILocalSiloDetails>();
        using var certificate =
            secret == "none" ? null : ClusterTls.Certificate(secret == "ours" ? _secret : new byte[32]);

        Assert.Equal(admitted, await IsAdmittedAsync(silo.SiloAddress.Endpoint, certificate));
        Assert.False(!admitted && await IsAdmittedAsync(silo.GatewayAddress.Endpoint, certificate));
    }

    [Fact]
    public void A_peer_with_another_secret_is_not_trusted_as_a_silo()
    {
        var options = new Orleans.Connections.Security.TlsOptions();
        ClusterTls.Apply(options, _secret);

        Assert.True(
            options.RemoteCertificateValidation!(
                ClusterTls.Certificate(_secret),
                null,
                SslPolicyErrors.RemoteCertificateChainErrors
            )
        );
        Assert.False(
            options.RemoteCertificateValidation!(ClusterTls.Certificate(new byte[32]), null, SslPolicyErrors.None)
        );
    }

    [Fact]
    public void A_port_in_use_is_named()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        var settings = new ClusterSettings(NodeRole.All, ((IPEndPoint)taken.LocalEndpoint).Port, null, null);

        var refusal = Assert.Throws<StartupException>(() =>
            Host.CreateEmptyApplicationBuilder(null).AddCluster(settings, _database, _secret)
        );

        Assert.StartsWith($"--silo-port {settings.SiloPort} cannot be used", refusal.Message);
    }

    private static bool IsReady(IHost node) => node.Services.GetRequiredService<ClusterStatus>().Ready;

    private static MembershipEntry Member(int port, SiloStatus status) =>
        new()
        {
            SiloAddress = SiloAddress.New(IPAddress.Loopback, port, generation: 1),
            Status = status,
            SiloName = "silo",
            HostName = "host",
            StartTime = DateTime.UtcNow.AddHours(-1),
            IAmAliveTime = DateTime.UtcNow.AddHours(-1),
        };

    // A silo that admits a peer greets it. One that refuses closes the connection.
    private static async Task<bool> IsAdmittedAsync(IPEndPoint endpoint, X509Certificate2? certificate)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(endpoint);
        await using var tls = new SslStream(client.GetStream());
        try
        {
            await tls.AuthenticateAsClientAsync(
                new SslClientAuthenticationOptions
                {
                    TargetHost = "silo",
                    RemoteCertificateValidationCallback = (_, peer, _, _) => peer is not null,
                    LocalCertificateSelectionCallback = (_, _, _, _, _) => certificate!,
                }
            );
            return await tls.ReadAsync(new byte[1]).AsTask().WaitAsync(Wait.Timeout) > 0;
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            return false;
        }
    }

    private async Task AddAsync(params MembershipEntry[] members)
    {
        foreach (var member in members)
        {
            await Wait.UntilAsync("the member is stored", async () =>
                await Store.TryWriteAsync(member, (await Store.ReadAsync(default)).Version.Next(), default)
            );
        }
    }

    private IHost Build(NodeRole role, byte[] secret)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.AddCluster(new ClusterSettings(role, null, null, null), _database, secret);
        builder.Services.AddSerializer(serializer =>
            serializer.AddJsonSerializer(type =>
                type.Namespace?.StartsWith(nameof(AuctionPlatform), StringComparison.Ordinal) == true
            )
        );
        return builder.Build();
    }

    private async Task<IHost> StartAsync(NodeRole role, byte[] secret)
    {
        var host = Build(role, secret);
        await host.StartAsync().WaitAsync(Wait.Timeout);
        _hosts.Add(host);
        return host;
    }
}
