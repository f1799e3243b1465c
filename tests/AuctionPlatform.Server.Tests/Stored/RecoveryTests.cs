using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Backups;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Stored;

public sealed class RecoveryTests(Platform platform) : IDisposable
{
    private static readonly string[] ReadModels = ["rounds", "guests", "awards", "totals", "feed", "accounts"];

    private readonly string _file = Path.GetTempFileName();

    [Fact]
    public async Task Read_models_that_are_spoiled_or_dropped_come_back_equal_and_the_daemon_goes_on()
    {
        await using var before = await platform.StartNodeAsync();
        var bidder = await MakeHistoryAsync(before);
        var original = await ReadModelsAsync(before);

        await before.SqlAsync(
            "update auction.totals set charge = 1; drop table auction.awards; delete from auction.feed"
        );
        await ReadModelRebuild.RunAsync(before.Node.Services.GetRequiredService<Database>());
        Assert.Equal(original, await ReadModelsAsync(before));

        await before.SqlAsync("drop table auction.rounds");
        await using var node = await before.RestartAsync();
        Assert.Equal(original, await ReadModelsAsync(node));

        await node.Operator.CloseAsync("open");
        Assert.Equal(
            ["settled", "instant", "open"],
            (await node.Operator.GetStatementAsync(bidder.Id)).Items.Select(line => line.Round)
        );
    }

    [Fact]
    public async Task A_backup_taken_while_bids_arrive_restores_to_identical_bundles_keys_and_deadlines()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using var source = await platform.StartNodeAsync(clock);
        var bidder = await MakeHistoryAsync(source);
        await source.Operator.CreateRoundAsync(
            TestNode.Round(1) with
            {
                Id = "busy",
                ClosesAt = clock.GetUtcNow().AddHours(1),
            }
        );
        var readModels = await ReadModelsAsync(source);
        List<Receipt> receipts = [await bidder.Client.BidAsync("busy", 777.7777m)];
        var backup = Backup.WriteAsync(source.Node.Services.GetRequiredService<Database>().Source, _file);
        while (!backup.IsCompleted && receipts.Count < 500)
        {
            receipts.Add(await bidder.Client.BidAsync("busy", 777.7777m));
        }

        await backup;
        Assert.DoesNotContain("777.7777", await File.ReadAllTextAsync(_file), StringComparison.Ordinal);
        await using var restored = await TestNode.StartAsync(
            await RestoreAsync(await platform.CreateDatabaseAsync()),
            clock
        );

        Assert.Equal(readModels, await ReadModelsAsync(restored));
        foreach (
            var path in new[]
            {
                "/v1/log-key",
                "/v1/rounds/settled/audit",
                "/v1/rounds/instant/audit",
                "/v1/rounds/cancelled/audit",
            }
        )
        {
            Assert.Equal(
                await source.SendAsync("GET", path, bidder.Key),
                await restored.SendAsync("GET", path, bidder.Key)
            );
            Assert.Equal(
                await source.SendAsync("GET", path, TestNode.OperatorKey),
                await restored.SendAsync("GET", path, TestNode.OperatorKey)
            );
        }

        var standing = await restored.ClientFor(bidder.Key).GetMyBidAsync("busy");
        SameJson(receipts[standing.Index - 1], standing);
        clock.Advance(TimeSpan.FromHours(2));
        await Wait.UntilAsync("the deadline settles the round", async () =>
            (await restored.Operator.ListRoundsAsync(RoundStatus.Settled)).Items.Count == 3
        );
    }

    [Fact]
    public async Task A_backup_with_no_events_restores_to_a_database_whose_lists_work()
    {
        await using var source = await platform.StartNodeAsync();
        Assert.Equal(0, await Backup.WriteAsync(source.Node.Services.GetRequiredService<Database>().Source, _file));

        await using var restored = await TestNode.StartAsync(await RestoreAsync(await platform.CreateDatabaseAsync()));
        await restored.Operator.CreateRoundAsync(TestNode.Round(1));

        await Wait.UntilAsync("the round is listed", async () =>
            (await restored.Operator.ListRoundsAsync()).Items.Count == 1
        );
    }

    [Fact]
    public async Task A_backup_cut_off_or_changed_anywhere_is_refused_and_so_is_a_database_in_use()
    {
        await using var source = await platform.StartNodeAsync();
        await MakeHistoryAsync(source);
        await Backup.WriteAsync(source.Node.Services.GetRequiredService<Database>().Source, _file);
        await using var idle = await platform.StartNodeAsync();

        Assert.Contains(
            "not empty",
            (await Assert.ThrowsAsync<StartupException>(() => RestoreAsync(source.ConnectionString))).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "running",
            (await Assert.ThrowsAsync<StartupException>(() => RestoreAsync(idle.ConnectionString))).Message,
            StringComparison.Ordinal
        );

        var whole = await File.ReadAllBytesAsync(_file);
        var lineEnds = Enumerable.Range(1, whole.Length - 1).Where(length => whole[length - 1] == '\n');
        foreach (var place in lineEnds.Concat(Enumerable.Range(0, 50).Select(step => step * (whole.Length - 2) / 49)))
        {
            foreach (
                var damaged in new[]
                {
                    whole[..place],
                    [.. whole[..place], (byte)(whole[place] ^ 1), .. whole[(place + 1)..]],
                }
            )
            {
                await File.WriteAllBytesAsync(_file, damaged);
                Assert.Throws<StartupException>(() => BackupFile.Inspect(_file));
            }
        }
    }

    [Fact]
    public async Task A_node_refuses_a_database_sealed_with_another_key_or_written_by_a_newer_release()
    {
        var database = await platform.PrepareDatabaseAsync();
        var wrongKey = await Assert.ThrowsAsync<StartupException>(() =>
            TestNode.StartAsync(database, masterKey: Convert.ToBase64String(new byte[32]))
        );
        await TestNode.SqlAsync(database, "update auction.identity set format_version = format_version + 1");
        var tooNew = await Assert.ThrowsAsync<StartupException>(() => TestNode.StartAsync(database));

        Assert.Contains("master key is not the one", wrongKey.Message, StringComparison.Ordinal);
        Assert.Contains($"format version {Schema.FormatVersion + 1}", tooNew.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_node_whose_address_is_taken_says_so_before_it_joins_the_cluster()
    {
        var first = await platform.SharedNodeAsync();

        var refusal = await Assert.ThrowsAsync<StartupException>(() =>
            TestNode.StartAsync(
                new()
                {
                    ConnectionString = first.ConnectionString,
                    MasterKey = MasterKey.Parse(TestNode.MasterKeyText),
                    OperatorKey = TestNode.OperatorKey,
                    Urls = $"{first.Url}",
                }
            )
        );

        Assert.Contains("--urls", refusal.Message, StringComparison.Ordinal);
        Assert.Single(await first.SqlAsync("select address from auction.cluster_members"));
    }

    public void Dispose() => File.Delete(_file);

    private static async Task<TestAccount> MakeHistoryAsync(TestNode node)
    {
        var bidder = await node.NewBidderAsync();
        await node.Operator.DeleteAuditorAsync((await node.NewAuditorAsync()).Id);
        await node.Operator.SuspendAsync((await node.NewBidderAsync()).Id);
        foreach (var id in new[] { "settled", "cancelled", "open" })
        {
            await node.Operator.CreateRoundAsync(
                TestNode.Round(3, 1) with
                {
                    Id = id,
                    Title = "\"Ünï\\code\"\t😀",
                    Reserve = 1,
                    Roster = [new(bidder.Id)],
                }
            );
            await bidder.Client.BidAsync(id, 2);
        }

        // Lists wait for the daemon, so it sees these rounds change across pages, and a rebuild sees them in one.
        await node.Operator.ListRoundsAsync();
        await node.Operator.CloseAsync("settled");
        await node.Operator.CancelAsync("cancelled");
        await node.Operator.CreateRoundAsync(
            TestNode.Round(3, 1) with
            {
                Id = "instant",
                Bids = [new(bidder.Id, 5), new("other", 4)],
            }
        );
        return bidder;
    }

    private static async Task<List<string>> ReadModelsAsync(TestNode node)
    {
        await Wait.UntilAsync("the read models are current", async () =>
            !(await node.Operator.ListRoundsAsync()).Stale
        );
        return await node.SqlAsync(
            string.Join(
                " union all ",
                ReadModels.Select(table => $"select '{table}' || t::text from auction.{table} t")
            ) + " order by 1"
        );
    }

    private async Task<string> RestoreAsync(string connectionString)
    {
        await using var database = TestNode.Open(connectionString);
        await Restore.RunAsync(database, BackupFile.Inspect(_file));
        return connectionString;
    }
}
