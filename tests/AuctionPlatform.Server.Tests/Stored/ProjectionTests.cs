using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Storage;
using AuctionPlatform.Testing;
using Npgsql;

namespace AuctionPlatform.Server.Tests.Stored;

public sealed class ProjectionTests(Platform platform)
{
    [Fact]
    public async Task A_page_that_takes_longer_than_the_command_time_out_is_projected()
    {
        await using var first = await platform.StartNodeAsync();
        await first.DisposeAsync();
        await using var node = await TestNode.StartAsync($"{first.ConnectionString};Command Timeout=4");
        await DelayAsync(node, "before insert on auction.feed", seconds: 6);

        await node.Operator.CreateRoundAsync(TestNode.Round(1));

        await Wait.UntilAsync("the round is listed", async () =>
            (await node.Operator.ListRoundsAsync()).Items.Count == 1
        );
    }

    [Fact]
    public async Task A_slow_commit_is_not_skipped_when_a_later_one_overtakes_it()
    {
        await using var slow = await platform.StartNodeAsync();
        await using var quick = await TestNode.StartAsync(slow.ConnectionString);
        await DelayAsync(
            slow,
            "before insert on auction.mt_events for each row when (new.stream_id = 'round/slow' and new.version = 1)",
            seconds: 8
        );

        var overtaken = slow.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = "slow", Bids = [] });
        await Wait.UntilAsync("the commit is under way", async () => await WaitingAsync(slow, "PgSleep") == 1);
        await quick.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = "quick", Bids = [] });
        await overtaken;

        await Wait.UntilAsync("the read models are current", async () =>
            !(await quick.Operator.ListRoundsAsync()).Stale
        );
        Assert.Equal(["slow", "quick"], (await quick.Operator.ListRoundsAsync()).Items.Select(round => round.Id));
    }

    [Fact]
    public async Task Lists_that_wait_for_a_rebuild_leave_connections_for_rounds_and_health()
    {
        await using var node = await platform.StartNodeAsync();
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Bids = [] })).Id;
        await node.Operator.ListRoundsAsync();
        await using var rebuild = new NpgsqlConnection($"{node.ConnectionString};Pooling=false");
        await rebuild.OpenAsync();
        await using var hold = new NpgsqlCommand("begin; lock table auction.rounds", rebuild);
        await hold.ExecuteNonQueryAsync();

        var lists = Task.WhenAll(
            Enumerable.Range(0, Capacity.DatabaseConnections).Select(_ => node.Operator.ListRoundsAsync())
        );
        await Wait.UntilAsync("the lists fill a pool", async () =>
            await WaitingAsync(node, "relation") == Capacity.DatabaseConnections
        );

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

    private static async Task<int> WaitingAsync(TestNode node, string cause) =>
        (
            await node.SqlAsync(
                $"select pid from pg_stat_activity where datname = current_database() and wait_event = '{cause}'"
            )
        ).Count;
}
