using System.Globalization;
using System.Text.Json.Nodes;
using AuctionPlatform.Embedded;
using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Embedded;

/// <summary>A node with its own PostgreSQL, as a real process.</summary>
public sealed class RestartTests : IAsyncDisposable
{
    private readonly Scratch _scratch = new();
    private readonly List<NodeProcess> _nodes = [];

    public RestartTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "These tests look for processes in /proc.");

    private DataFolder Folder => new(_scratch.Folder);

    private int ServerId => ServerFolder.ReadyServer(Folder.ServerPath)!.Value.ProcessId;

    public async ValueTask DisposeAsync()
    {
        foreach (var node in _nodes)
        {
            await node.TerminateAsync();
            await node.DisposeAsync();
        }

        _scratch.Dispose();
    }

    [Fact]
    public async Task After_kill_9_every_bid_and_outcome_is_there_and_an_overdue_round_closes_unasked()
    {
        var node = await StartAsync();
        using var before = new Api(node.Url, Folder.OperatorKey());
        var bidders = await before.RegisterAsync(8);
        var (settled, open) = (await before.OpenAsync("settled"), await before.OpenAsync("open"));
        await BidAsync(before, settled, bidders);
        var outcome = (await before.CloseAsync(settled)).Json;
        var receipts = await BidAsync(before, open, bidders);
        var overdue = await before.OpenClosingInAsync("overdue", TimeSpan.FromSeconds(3));

        Signals.Send(ServerId, Signals.Kill);
        await node.KillAsync();
        await Wait.UntilAsync("the deadline has passed", () => DateTimeOffset.UtcNow > overdue.ClosesAt);
        using var after = new Api((await StartAsync()).Url, Folder.OperatorKey());

        await Wait.UntilAsync("the overdue round has settled", async () =>
            await Sql.ScalarAsync(
                EmbeddedPostgres.FindRunning(Folder)!,
                "select 1 from auction.mt_events where stream_id = 'round/overdue' and type = 'round_settled'"
            )
                is 1
        );
        Assert.True(
            JsonNode.DeepEquals(
                outcome,
                (await after.AsOperatorAsync(HttpMethod.Get, "/v1/rounds/settled/outcome")).Json
            )
        );
        foreach (var (bidder, receipt) in bidders.Zip(receipts))
        {
            Assert.Equal(
                receipt.Text,
                (
                    await after.InsistAsync(
                        new Call(HttpMethod.Get, "/v1/rounds/open/bids/mine", bidder.Key),
                        Wait.Timeout
                    )
                ).Text
            );
        }
    }

    [Fact]
    public async Task PostgreSQL_belongs_to_one_node_and_never_outlives_it_for_long()
    {
        var killed = await StartAsync();
        var first = ServerId;
        await using var rival = NodeProcess.Start(["--data", Folder.Path]);
        Assert.NotEqual(0, await rival.WaitForExitAsync());
        Assert.Contains($"Another node is already using the data folder {Folder.Path}", rival.Output);
        await killed.WaitUntilReadyAsync();
        Assert.Equal(first, ServerId);

        await killed.KillAsync();
        await Wait.UntilAsync("the server has stopped with its node", () => !IsRunning(first));

        // A frozen server cannot stop by itself, so the next node must see to it.
        await using var second = NodeProcess.Start(["--data", Folder.Path]);
        await Wait.UntilAsync("its server is ready", () =>
            ServerFolder.ReadyServer(Folder.ServerPath) is { } ready && ready.ProcessId != first
        );
        var frozen = ServerId;
        Signals.Send(frozen, Signals.Stop);
        await second.KillAsync();
        var last = await StartAsync();
        Assert.False(IsRunning(frozen));

        var third = ServerId;
        Assert.NotEqual(ProcessGroup(last.Id), ProcessGroup(third));
        Assert.Equal(0, await last.TerminateAsync());
        Assert.False(IsRunning(third));
    }

    private static async Task<Reply[]> BidAsync(Api api, Round round, Bidder[] bidders)
    {
        var replies = await Task.WhenAll(
            bidders.Select(
                (bidder, place) =>
                    api.InsistAsync(
                        Api.Bid(round.Id, bidder, (place + 1).ToString(CultureInfo.InvariantCulture), "once"),
                        Wait.Timeout
                    )
            )
        );
        Assert.All(replies, reply => Assert.True(reply.Succeeded, reply.Text));
        return replies;
    }

    private static bool IsRunning(int processId) => Status(processId) is [not "Z", ..];

    // A terminal sends Ctrl-C to a whole group, and the node needs its database while it drains.
    private static string ProcessGroup(int processId) => Status(processId)[2];

    private static string[] Status(int processId)
    {
        try
        {
            return File.ReadAllText($"/proc/{processId}/stat").Split(") ")[^1].Split(' ');
        }
        catch (IOException)
        {
            return [];
        }
    }

    private async Task<NodeProcess> StartAsync()
    {
        _nodes.Add(await NodeProcess.StartAsync(["--data", Folder.Path]));
        return _nodes[^1];
    }
}
