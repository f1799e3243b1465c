using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.Logging.Abstractions;

namespace AuctionPlatform.Server.Tests.Stored;

public sealed class ProjectionTests(Platform platform)
{
    [Fact]
    public async Task A_page_that_takes_longer_than_the_command_time_out_is_projected()
    {
        await using var node = await TestNode.StartAsync($"{await platform.PrepareDatabaseAsync()};Command Timeout=4");
        await DelayAsync(node, "before insert on auction.feed", seconds: 6);

        await node.Operator.CreateRoundAsync(TestNode.Round(1));

        await Wait.UntilAsync("the round is listed", async () =>
            (await node.Operator.ListRoundsAsync()).Items.Count == 1
        );
    }

    [Fact]
    public async Task A_page_that_two_daemons_take_at_once_is_projected_once()
    {
        await using var node = await platform.StartNodeAsync();
        var round = await node.Operator.CreateRoundAsync(BillSteps.ByDelivery("first", "second"));
        await node.DeliverAsync("earlier", round.Id, "first", 1);
        await using var stall = await node.StallReadModelsAsync();
        await using var database = TestNode.Open(node.ConnectionString);
        await using var rival = new ReadModelDaemon(database, NullLogger<ReadModelDaemon>.Instance);
        Assert.Null(await rival.EnsureRunningAsync());

        // An award's later deliveries are no activity, so no key of a table stops a second copy of this page.
        await node.DeliverAsync("click", round.Id, "first", 1);
        await node.UntilWaitingAsync("transactionid");
        await node.UntilWaitingAsync("tuple");
        await stall.CloseAsync();
        await node.SqlAsync("do 'begin lock table auction.mt_event_progression; end'");
        await node.DeliverAsync("later", round.Id, "first", 1);

        var bills = await node.Operator.GetBillsAsync(new());
        Assert.Equal(["earlier", "click", "later"], bills.Items.Select(line => line.Id));
        Assert.Equal("7.00", Assert.Single(bills.Totals).Amount);
    }

    [Fact]
    public async Task A_slow_commit_is_not_skipped_when_a_later_one_overtakes_it()
    {
        await using var node = await TestNode.StartAsync(await platform.PrepareDatabaseAsync(), timeouts: new());
        await node.SqlAsync(
            """
            create function hold() returns trigger language plpgsql as
              'begin perform pg_advisory_xact_lock(1); return new; end';
            create trigger hold before insert on auction.mt_events
              for each row when (new.stream_id = 'round/slow' and new.version = 1) execute function hold()
            """
        );
        await using var holder = await node.BeginAsync("select pg_advisory_xact_lock(1)");

        // It is large, so the quick one passes it in the journal's other lane.
        var bids = Enumerable.Range(0, 1000).Select(place => new Bid($"b{place}", 1)).ToList();
        var overtaken = node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = "slow", Bids = bids });
        await node.UntilWaitingAsync("advisory");
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = "quick", Bids = [] });
        Assert.True((await node.Operator.ListRoundsAsync()).Stale);
        await holder.CloseAsync();
        await overtaken;

        await Wait.UntilAsync("the read models are current", async () =>
            !(await node.Operator.ListRoundsAsync()).Stale
        );
        Assert.Equal(["slow", "quick"], (await node.Operator.ListRoundsAsync()).Items.Select(round => round.Id));
    }

    [Fact]
    public async Task A_hole_is_passed_exactly_when_its_writer_has_ended_whoever_else_is_at_work()
    {
        var node = await platform.StartNodeAsync();
        await node.DisposeAsync();
        await using var source = Database.Connect(node.ConnectionString);
        var prefix = new CommittedPrefix(source, new("postgresql://test"));
        const string Draw = "select nextval('auction.mt_events_sequence')";
        await using var backup = await node.BeginAsync("select count(*), pg_current_xact_id() from auction.mt_events");

        var first = await AppendAsync();
        Assert.Equal(first, await MarkAsync());

        await using var writer = await node.BeginAsync(Draw);
        var second = await AppendAsync();
        Assert.Equal([first, first], [await MarkAsync(), await MarkAsync()]);

        await using var laterWriter = await node.BeginAsync(Draw);
        var third = await AppendAsync();
        await writer.ExecuteAsync("rollback");
        Assert.Equal([second, second], [await MarkAsync(), await MarkAsync()]);

        await laterWriter.ExecuteAsync("rollback");
        Assert.Equal(third, await MarkAsync());

        async Task<long> MarkAsync() => (await prefix.Detect(CancellationToken.None)).CurrentMark;

        async Task<long> AppendAsync()
        {
            await using var connection = await source.OpenConnectionAsync();
            var write = new StreamWrite(TestNode.NewId("stream"), 0) { Events = { new WebhookChanged() } };
            await PostgresEventStore.AppendAsync(connection, MasterKey.Parse(TestNode.MasterKeyText), [write], new());
            return await connection.ScalarAsync<long>("select max(seq_id) from auction.mt_events");
        }
    }

    [Fact]
    public async Task Lists_that_wait_for_a_lock_leave_connections_for_rounds_and_health()
    {
        await using var node = await platform.StartNodeAsync();
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Bids = [] })).Id;
        await node.Operator.ListRoundsAsync();

        // No one caller may fill a pool.
        TestAccount[] auditors = [await node.NewAuditorAsync(), await node.NewAuditorAsync()];
        await auditors[0].Client.ListRoundsAsync();
        await using var rebuild = await node.BeginAsync("lock table auction.rounds");

        var lists = Task.WhenAll(
            Enumerable.Range(0, PoolSizes.Lists).Select(place => auditors[place % 2].Client.ListRoundsAsync())
        );
        await node.UntilWaitingAsync("relation", PoolSizes.Lists);

        Assert.Equal(200, (await node.SendAsync("GET", $"/v1/rounds/{id}/audit", TestNode.OperatorKey)).Status);
        Assert.Equal(200, (await node.SendAsync("GET", "/health/ready", null)).Status);
        await rebuild.CloseAsync();
        Assert.All(await lists, page => Assert.Single(page.Items));
    }

    private static Task<List<string>> DelayAsync(TestNode node, string when, int seconds) =>
        node.SqlAsync(
            $"""
            create function delay() returns trigger language plpgsql as 'begin perform pg_sleep({seconds}); return new; end';
            create trigger delay {when} execute function delay()
            """
        );
}
