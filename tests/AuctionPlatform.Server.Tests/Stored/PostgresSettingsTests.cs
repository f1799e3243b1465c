using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Embedded;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Npgsql;
using Sql = AuctionPlatform.Server.Tests.Embedded.Sql;

namespace AuctionPlatform.Server.Tests.Stored;

/// <summary>Servers set up as other people set them up. Each test has its own, since it changes the whole server.</summary>
public sealed class PostgresSettingsTests : IAsyncLifetime, IDisposable
{
    private readonly Scratch _scratch = new();
    private EmbeddedPostgres _server = null!;

    private string Admin => _server.ConnectionString;

    public async ValueTask InitializeAsync() =>
        _server = await EmbeddedPostgres.StartAsync(new(_scratch.PathOf("node")), CancellationToken.None);

    public async ValueTask DisposeAsync()
    {
        await _server.DisposeAsync();
        Dispose();
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_commit_that_its_synchronous_standby_lacks_is_neither_acknowledged_nor_shown()
    {
        await using (var first = TestNode.Open(Admin))
        {
            await Schema.OpenAsync(first, "select");
        }

        await using var database = TestNode.Open($"{Admin};Command Timeout=2;Options=-c synchronous_commit=local");
        var store = new PostgresEventStore(database);
        await SetAsync("synchronous_standby_names", "absent");
        await Wait.UntilAsync("commits wait for the standby", async () =>
            await Xunit.Record.ExceptionAsync(() => store.WriteAsync([Write($"probe/{Guid.NewGuid()}")])) is not null
        );

        await Assert.ThrowsAsync<TimeoutException>(() => store.WriteAsync([Write("round/waiting")]));
        Assert.Equal(
            0L,
            await Sql.ScalarAsync(Admin, "select count(*) from auction.mt_events where stream_id = 'round/waiting'")
        );
        await SetAsync("synchronous_standby_names", "");

        static StreamWrite Write(string stream) => new(stream, 0) { Events = { new RoundEvent<Opened>() } };
    }

    [Fact]
    public async Task A_role_that_owns_only_the_schema_runs_a_node_whatever_its_defaults()
    {
        await Sql.ScalarAsync(
            Admin,
            """
            create role modest login password 'modest';
            create schema auction authorization modest;
            alter role modest set statement_timeout = '1min';
            alter role modest set synchronous_commit = off;
            alter role modest set default_transaction_isolation = serializable;
            """
        );
        var modest = $"{Admin};Username=modest;Password=modest";

        await using var node = await TestNode.StartAsync(modest);
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Bids = [new("a", 1)] });

        Assert.Single((await node.Operator.GetStatementAsync("a")).Items);
        await using var source = Database.Connect(modest);
        await using var settings = source.CreateCommand(
            "select concat_ws(' ', current_setting('statement_timeout'), current_setting('synchronous_commit'), current_setting('transaction_isolation'))"
        );
        Assert.Equal("0 on read committed", await settings.ExecuteScalarAsync());
    }

    [Fact]
    public async Task Of_several_hosts_the_writable_one_is_used()
    {
        var (primary, folder) = (new NpgsqlConnectionStringBuilder(Admin), new DataFolder(_scratch.PathOf("standby")));
        await using (var writable = await EmbeddedPostgres.StartAsync(folder, CancellationToken.None))
        {
            await Sql.ScalarAsync(writable.ConnectionString, $"alter role auction password '{primary.Password}'");
        }

        await File.WriteAllTextAsync(Path.Combine(ServerFolder.DataIn(folder.ServerPath), "standby.signal"), "");
        await using var standby = await EmbeddedPostgres.StartAsync(folder, CancellationToken.None);
        var readOnly = new NpgsqlConnectionStringBuilder(standby.ConnectionString);

        await using var node = await TestNode.StartAsync(
            $"{Admin};Host=127.0.0.1:{readOnly.Port},127.0.0.1:{primary.Port}"
        );
        await node.Operator.CreateRoundAsync(TestNode.Round(1));

        Assert.Single((await node.Operator.ListRoundsAsync()).Items);
        Assert.Equal(1L, await Sql.ScalarAsync(Admin, "select count(*) from auction.mt_events"));
    }

    private async Task SetAsync(string name, string value)
    {
        await Sql.ScalarAsync(Admin, $"alter system set {name} = '{value}'");
        await Sql.ScalarAsync(Admin, "select pg_reload_conf()");
        await Wait.UntilAsync("the setting holds", async () =>
            Equals(value, await Sql.ScalarAsync(Admin, $"show {name}"))
        );
    }
}
