using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using AuctionPlatform.Web.Observability;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace AuctionPlatform.Server.Tests.Deployment;

public sealed class DatabaseFitTests(Platform platform)
{
    [Fact]
    public async Task An_old_PostgreSQL_is_named_at_the_start()
    {
        using var old = new PostgresStandIn("13.22", (_, _) => 1);

        await RefusedAsync(old.Start(), "is PostgreSQL 13.22, and a node needs 15");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(20)]
    public async Task A_pooler_that_deals_out_its_backends_by_transaction_is_named_at_the_start(int backends)
    {
        using var pooler = new PostgresStandIn("18.1", (_, query) => 100 + (query % backends));

        await RefusedAsync(pooler.Start(), "pooler in transaction or statement mode");
    }

    [Fact]
    public async Task A_pooler_that_gives_each_client_its_own_session_passes()
    {
        using var pooler = new PostgresStandIn("18.1", (client, _) => 100 + client);

        Assert.Null(await Record.ExceptionAsync(() => Prerequisites.CheckServerAsync(pooler.Start())));
    }

    [Fact]
    public async Task A_cache_on_the_sequence_holds_the_lists_back_and_is_named_in_the_log_and_at_the_start()
    {
        await using var node = await platform.StartNodeAsync();
        await node.SqlAsync("alter sequence auction.mt_events_sequence cache 20");
        await node.SqlAsync("select nextval('auction.mt_events_sequence')");
        await node.Operator.CreateRoundAsync(TestNode.Round(1));

        var source = node.Node.Services.GetRequiredService<Database>().Source;
        var prefix = await new CommittedPrefix(source, node.Url).Detect(CancellationToken.None);
        Assert.Equal((0, 21), (prefix.CurrentMark, prefix.HighestSequence));
        await WatchOf(node).SampleAsync();
        Assert.Contains(NodeLogs.Lines, line => line.Contains("mt_events_sequence has a cache"));
        await RefusedAsync(node.ConnectionString, "alter sequence auction.mt_events_sequence cache 1");

        await node.SqlAsync("alter sequence auction.mt_events_sequence cache 1");
        Assert.Single((await node.Operator.ListRoundsAsync()).Items);
    }

    [Fact]
    public async Task Four_nodes_fit_a_default_PostgreSQL()
    {
        var database = (await platform.SharedNodeAsync()).Node.Services.GetRequiredService<Database>();
        NpgsqlDataSource[] pools =
        [
            database.Source,
            database.ListSource,
            database.JournalSource,
            database.MembershipSource,
        ];

        var most = pools.Sum(pool => new NpgsqlConnectionStringBuilder(pool.ConnectionString).MaxPoolSize);

        Assert.InRange(4 * most, 0, 100 - 3);
    }

    [Fact]
    public async Task Running_out_of_connections_is_named_to_callers_in_the_log_and_at_the_start()
    {
        var admin = await platform.CreateDatabaseAsync();
        var role = $"role_{Guid.NewGuid():N}";
        await TestNode.SqlAsync(
            admin,
            $"create role {role} login password 'p'; create schema auction authorization {role}"
        );
        await using var node = await TestNode.StartAsync($"{admin};Username={role};Password=p");

        await TestNode.SqlAsync(admin, $"alter role {role} connection limit 0");
        await TestNode.SqlAsync(
            admin,
            $"select pg_terminate_backend(pid) from pg_stat_activity where usename = '{role}'"
        );

        foreach (var path in (string[])["/health/ready", "/v1/rounds/any", "/v1/bidders"])
        {
            await Wait.UntilAsync($"{path} names the cause", async () =>
                (await node.SendAsync("GET", path, TestNode.OperatorKey)).Text.Contains("max_connections")
            );
        }

        await WatchOf(node).SampleAsync();
        Assert.Contains(NodeLogs.Lines, line => line.Contains("DatabaseWatch: PostgreSQL has no connection to spare"));
        await RefusedAsync(node.ConnectionString, "max_connections");
        await TestNode.SqlAsync(admin, $"alter role {role} connection limit 50");
        await WatchOf(node).SampleAsync();
        var health = await DatabaseHealth.ReadAsync(node.Node.Services.GetRequiredService<Database>());
        Assert.InRange(health.FreeConnections, 1, 49);
    }

    [Fact]
    public async Task A_node_that_waits_for_the_lock_on_the_schema_says_who_holds_it()
    {
        var connection = await platform.CreateDatabaseAsync();
        await using var holder = new NpgsqlConnection($"{connection};Pooling=false;Application Name=leaked");
        await holder.OpenAsync();
        await holder.ExecuteAsync("select pg_advisory_lock(hashtext('auction.schema'))");
        using var loggers = LoggerFactory.Create(logging => logging.AddProvider(new NodeLogs()));
        await using var database = ServerDatabase.Connect(connection, MasterKey.Parse(TestNode.MasterKeyText), loggers);

        var waiting = Schema.WhileLockedAsync(database, _ => Task.FromResult(true));

        await Wait.UntilAsync("the holder is named", () =>
            NodeLogs.Lines.Any(line => line.Contains($"process {holder.ProcessID} (leaked)"))
        );
        await holder.CloseAsync();
        Assert.True(await waiting);
    }

    [Theory]
    [InlineData("Host=db", "verify-full", "/ca.pem", SslMode.VerifyFull, "/ca.pem")]
    [InlineData("postgres://db", "verify-full", null, SslMode.VerifyFull, null)]
    [InlineData("postgres://db", "require", "/ca.pem", SslMode.VerifyCA, "/ca.pem")]
    [InlineData("postgres://db?sslmode=require", null, "/ca.pem", SslMode.VerifyCA, "/ca.pem")]
    [InlineData("postgres://db?sslrootcert=/own.pem", "require", "/ca.pem", SslMode.VerifyCA, "/own.pem")]
    [InlineData("postgres://db", null, "system", SslMode.VerifyFull, null)]
    [InlineData("postgres://db?sslmode=prefer", "verify-full", null, SslMode.Prefer, null)]
    [InlineData("Host=db;SslMode=Disable", "verify-full", "system", SslMode.Disable, null)]
    [InlineData("Host=/run/postgresql", "verify-full", null, SslMode.Prefer, null)]
    public void The_variables_of_psql_hold_unless_the_connection_says_otherwise(
        string connection,
        string? mode,
        string? root,
        SslMode expectedMode,
        string? expectedRoot
    )
    {
        var variables = new Dictionary<string, string?> { ["PGSSLMODE"] = mode, ["PGSSLROOTCERT"] = root };

        var settings = ConnectionStrings.Parse(connection, variable: variables.GetValueOrDefault);

        Assert.Equal((expectedMode, expectedRoot), (settings.SslMode, settings.RootCertificate));
    }

    [Theory]
    [InlineData("PGSSLMODE")]
    [InlineData("PGSSLCRL")]
    public void A_variable_that_cannot_be_honoured_is_refused_by_name(string name) =>
        Assert.Contains(
            name,
            Assert
                .Throws<StartupException>(() =>
                    ConnectionStrings.Parse("Host=db", variable: asked => asked == name ? "odd" : null)
                )
                .Message
        );

    [Fact]
    public async Task Under_PGSSLMODE_the_program_refuses_a_server_that_it_cannot_verify()
    {
        using var files = new Scratch();
        var settings = new NpgsqlConnectionStringBuilder((await platform.SharedNodeAsync()).ConnectionString);
        settings.Remove("SSL Mode");

        await using var backup = NodeProcess.StartCommand(
            ["backup", files.PathOf("backup"), "--database", settings.ConnectionString],
            new Dictionary<string, string> { ["PGSSLMODE"] = "verify-full" }
        );

        Assert.Equal(1, await backup.WaitForExitAsync());
        Assert.Matches("Cannot connect to PostgreSQL: .*(SSL|TLS)", backup.Output);
    }

    private static DatabaseWatch WatchOf(TestNode node) =>
        node.Node.Services.GetServices<IHostedService>().OfType<DatabaseWatch>().Single();

    private static async Task RefusedAsync(string connection, string words) =>
        Assert.Contains(
            words,
            (await Assert.ThrowsAsync<StartupException>(() => TestNode.StartAsync(connection))).Message
        );
}
