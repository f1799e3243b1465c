using AuctionPlatform.Audit;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Backups;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Server.Tests.Contract;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Releases;

/// <summary>A database of format 1, with release 1.0.0's history. The fault harness runs that release's own nodes.</summary>
public sealed class UpgradeTests(Platform platform) : IAsyncLifetime
{
    private const string Packs = "select stream_id from auction.mt_events where type = 'round_packed'";

    private static readonly string[] FormatOne = File.ReadAllLines(
        Path.Combine(ReleaseTests.Root, "database-format-1.txt")
    );

    private string _connection = "";

    public async ValueTask InitializeAsync()
    {
        _connection = await platform.CreateDatabaseAsync();
        await using (var database = TestNode.Open(_connection))
        {
            await Restore.RunAsync(database, BackupFile.Inspect(Released("auction.backup")));
        }

        await QueryAsync(MembershipSchema.Sql);
        await DropAllThatFormatOneLacksAsync();
        Assert.Equal(FormatOne, await QueryAsync(DatabaseFormatTests.Shape));
    }

    public ValueTask DisposeAsync() => default;

    [Fact]
    public async Task A_migration_that_is_killed_leaves_no_trace_and_two_nodes_that_then_start_together_make_one()
    {
        await KillMigrationAtItsLastStepAsync();
        Assert.Equal(FormatOne, await QueryAsync(DatabaseFormatTests.Shape));
        Assert.Equal(["1"], await QueryAsync("select format_version from auction.identity"));

        var starting = new[] { TestNode.StartAsync(_connection), TestNode.StartAsync(_connection) };
        await using var first = await starting[0];
        await using var second = await starting[1];

        var fresh = await platform.SharedNodeAsync();
        Assert.Equal(await fresh.SqlAsync(DatabaseFormatTests.Shape), await QueryAsync(DatabaseFormatTests.Shape));
        Assert.Equal([$"{Schema.FormatVersion}"], await QueryAsync("select format_version from auction.identity"));
        SameJson(
            AuditFiles.ReadBundle(await File.ReadAllBytesAsync(Released("ef1.bundle.json"))),
            await second.Operator.GetAuditBundleAsync("ef1")
        );
        Assert.Contains((await first.Operator.ListRoundsAsync()).Items, round => round.Id == "open");
        await first.Operator.AmendAsync("open", new("It works at once.") { Title = "New" });
    }

    [Fact]
    public async Task New_features_wait_for_the_last_older_node_which_can_then_write_nothing()
    {
        await using var older = new NpgsqlConnection($"{_connection};Application Name=auction;Pooling=false");
        await older.OpenAsync();
        await using var node = await TestNode.StartAsync(_connection);

        await node.Operator.CreateRoundAsync(TestNode.Round(1));
        await node.InstantRoundAsync();
        Assert.Empty(await QueryAsync(Packs));
        await RefusedAsync(409, "upgrade_pending", () =>
            node.Operator.AmendAsync("open", new("Early.") { Title = "X" })
        );
        await RefusedAsync(409, "upgrade_pending", () =>
            node.Operator.CreateRoundAsync(TestNode.Round(1) with { MaxWinners = 1 })
        );
        Assert.Equal(["1"], await QueryAsync("select format_version from auction.identity"));

        await older.CloseAsync();
        var format = node.Node.Services.GetRequiredService<DatabaseFormat>();
        await Wait.UntilAsync("the upgrade has finished", () => Task.FromResult(format.IsCurrent));
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { MaxWinners = 1 });
        await node.InstantRoundAsync();
        Assert.Single(await QueryAsync(Packs));

        await older.OpenAsync();
        await using var append = new NpgsqlCommand(
            "insert into auction.mt_events select * from auction.mt_events limit 0",
            older
        );
        var refusal = await Assert.ThrowsAsync<PostgresException>(() => append.ExecuteNonQueryAsync());
        Assert.Contains("newer format", refusal.MessageText, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_bid_stored_by_the_first_release_is_shown_to_its_key_and_not_to_a_later_one()
    {
        await using var node = await TestNode.StartAsync(_connection);
        var own = node.ClientFor(await File.ReadAllTextAsync(Released("acme.key")));
        Assert.Equal("1.25", (await own.GetMyBidAsync("open")).Amount);

        var taken = node.ClientFor((await node.Operator.RotateKeyAsync("acme")).Key!);

        foreach (var round in new[] { "open", "cancelled" })
        {
            Assert.True(await taken.GetMyBidAsync(round) is { Amount: null, Salt: null });
        }

        await RefusedAsync(422, "idempotency_key_reused", () =>
            taken.BidAsync("open", ReleaseWriter.OpenAmount, ReleaseWriter.OpenRequest)
        );
    }

    private static string Released(string name) => Path.Combine(ReleaseTests.Root, "1.0.0", name);

    private static string[] ColumnsOf(string table) => table[(table.IndexOf('(') + 1)..^1].Split(", ");

    private Task<List<string>> QueryAsync(string sql) => TestNode.SqlAsync(_connection, sql);

    // A writer's lock keeps the migration from its last step, which is on the table of events.
    private async Task KillMigrationAtItsLastStepAsync()
    {
        await using var writer = new NpgsqlConnection($"{_connection};Pooling=false");
        await writer.OpenAsync();
        await using var hold = new NpgsqlCommand("begin; lock table auction.mt_events in row exclusive mode", writer);
        await hold.ExecuteNonQueryAsync();

        await using var database = TestNode.Open(_connection);
        var migration = Schema.OpenAsync(database, "select");
        const string Kill = """
            select pg_terminate_backend(pid) from pg_stat_activity
            where datname = current_database() and wait_event_type = 'Lock'
            """;
        await Wait.UntilAsync("the migration waits", async () =>
            migration.IsCompleted || await QueryAsync(Kill) is not []
        );
        await Assert.ThrowsAnyAsync<NpgsqlException>(() => migration);
    }

    private async Task DropAllThatFormatOneLacksAsync()
    {
        var newer = (await QueryAsync(DatabaseFormatTests.Shape)).Except(FormatOne);
        await QueryAsync($"{string.Concat(newer.SelectMany(Undo))} update auction.identity set format_version = 1");

        static IEnumerable<string> Undo(string line)
        {
            var words = line.Split(' ');
            if (words[0] == "CREATE")
            {
                var isKey =
                    line.Contains("_pkey", StringComparison.Ordinal)
                    || line.Contains("_key ", StringComparison.Ordinal);
                return isKey ? [] : [$"drop index if exists auction.{words[Array.IndexOf(words, "INDEX") + 1]};"];
            }

            if (words[0].Contains('('))
            {
                return [$"drop function auction.{line} cascade;"];
            }

            if (
                Array.Find(FormatOne, old => old.StartsWith($"{words[0]} (", StringComparison.Ordinal))
                is not { } before
            )
            {
                return [$"drop table auction.{words[0]};"];
            }

            var added = ColumnsOf(line).Except(ColumnsOf(before));
            return added.Select(column => $"alter table auction.{words[0]} drop column \"{column.Split(' ')[0]}\";");
        }
    }
}
