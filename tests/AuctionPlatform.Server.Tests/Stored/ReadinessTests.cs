using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Npgsql;

namespace AuctionPlatform.Server.Tests.Stored;

public sealed class ReadinessTests(Platform platform)
{
    [Fact]
    public async Task Once_a_full_disk_refuses_one_append_no_node_is_ready_until_it_has_room()
    {
        await using var node = await platform.StartNodeAsync();
        await using var idle = await TestNode.StartAsync(node.ConnectionString);
        await node.SqlAsync(
            """
            create function refuse() returns trigger language plpgsql as 'begin raise disk_full; end';
            create trigger refuse before insert on auction.mt_events for each row execute function refuse()
            """
        );

        Assert.Equal(503, (await RegisterAsync(node)).Status);
        await NotReadyAsync(node, "disk is full");
        await NotReadyAsync(idle, "disk is full");

        await node.SqlAsync("drop trigger refuse on auction.mt_events");
        await ReadyAsync(idle);
        await ReadyAsync(node);
        Assert.Empty(await node.SqlAsync("select id from auction.mt_streams where id like 'rehearsal/%'"));
        Assert.Equal(201, (await RegisterAsync(node)).Status);
    }

    [Fact]
    public async Task A_node_is_not_ready_while_its_database_is_read_only_and_writes_again_afterwards()
    {
        var clock = new JumpingClock();
        await using var node = await platform.StartNodeAsync(clock);
        var database = new NpgsqlConnectionStringBuilder(node.ConnectionString).Database;
        await node.SqlAsync($"alter database {database} set default_transaction_read_only = on");
        await node.SqlAsync(
            """
            select pg_terminate_backend(pid) from pg_stat_activity
            where datname = current_database() and pid <> pg_backend_pid()
            """
        );

        await NotReadyAsync(node, "read-only");
        Assert.Equal(503, (await RegisterAsync(node)).Status);
        await Wait.UntilAsync("the cluster has a read-only connection too", async () => await node.SqlAsync(
                """
                select pid from pg_stat_activity
                where datname = current_database() and pid <> pg_backend_pid() and query like '%cluster_version%'
                """
            )
                is not []);

        await node.SqlAsync($"begin read write; alter database {database} reset default_transaction_read_only; commit");
        await ReadyAsync(node);

        // A deadline needs the journal, the sweep and the projection, each of which writes.
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { ClosesAt = clock.GetUtcNow().AddHours(1) });
        clock.Jump(TimeSpan.FromHours(1));
        await Wait.UntilAsync("the round is listed as settled", async () =>
            (await node.Operator.ListRoundsAsync()).Items is [{ Status: Domain.Rounds.RoundStatus.Settled }]
        );

        await node.DisposeAsync();
        Assert.Equal(["Dead"], await node.SqlAsync("select status from auction.cluster_members"));
    }

    private static Task<RawReply> RegisterAsync(TestNode node) =>
        node.SendAsync("POST", "/v1/bidders", TestNode.OperatorKey, $$"""{"id":"{{TestNode.NewId("bidder")}}"}""");

    private static Task ReadyAsync(TestNode node) =>
        Wait.UntilAsync("the node is ready", async () =>
            (await node.SendAsync("GET", "/health/ready", null)).Status == 200
        );

    private static Task NotReadyAsync(TestNode node, string cause) =>
        Wait.UntilAsync($"the node says '{cause}'", async () =>
        {
            var reply = await node.SendAsync("GET", "/health/ready", null);
            return reply.Status == 503 && reply.Text.Contains(cause, StringComparison.Ordinal);
        });
}
