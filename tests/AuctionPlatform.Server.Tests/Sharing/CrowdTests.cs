using System.Diagnostics;
using System.Net.Sockets;
using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Ledger;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using AuctionPlatform.Testing;
using AuctionPlatform.Web.Sharing;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Server.Tests.Sharing;

/// <summary>Nothing holds a shared place while it waits for a client or for the read models.</summary>
public sealed class CrowdTests(Platform platform)
{
    [Fact]
    public async Task Readers_who_take_nothing_hold_no_place_and_then_get_their_whole_replies()
    {
        await using var node = await platform.StartNodeAsync();
        var goods = Enumerable.Range(0, 6_000).Select(place => new Good($"{place}".PadRight(1_000, 'g'), 1));
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Goods = [.. goods] })).Id;
        var large = node.Node.Services.GetRequiredService<Lanes>().LargeWork;
        var spool = node.Node.Services.GetRequiredService<Spool>();
        var whole = (await node.SendAsync("GET", $"/v1/rounds/{id}", TestNode.OperatorKey)).Text;
        await Wait.UntilAsync("the reply is gone", () => spool.Bytes == 0);
        var places = large.Free;

        List<TcpClient> readers = [];
        while (readers.Count <= places)
        {
            readers.Add(await AskAsync(node, $"/v1/rounds/{id}", (await node.NewBidderAsync()).Key));
        }

        await Wait.UntilAsync("every reply waits in a file", () =>
            spool.Bytes == (long)readers.Count * whole.Length && large.Free == places
        );
        foreach (var reader in readers)
        {
            using var text = new StreamReader(reader.GetStream());
            Assert.EndsWith(whole, await text.ReadToEndAsync(), StringComparison.Ordinal);
            reader.Dispose();
        }

        await Wait.UntilAsync("the files are gone", () => spool.Bytes == 0);
    }

    [Fact]
    public async Task Large_bodies_that_have_yet_to_end_keep_no_other_out()
    {
        var node = await platform.SharedNodeAsync();
        List<UnfinishedRequest> held = [];
        while (held.Count < 3)
        {
            var key = (await node.Operator.CreateOperatorAsync(TestNode.NewId("slow"))).Key;
            held.Add(await UnfinishedRequest.SendAsync(node.Url, "/v1/solve", key, ApiLimits.RequestBytes));
        }

        // Only two such bodies fit a node, and each is given its file once it is let in.
        var spool = node.Node.Services.GetRequiredService<Spool>();
        await Wait.UntilAsync("all three are coming in", () => spool.Bytes >= 3L * ApiLimits.RequestBytes);
        held.ForEach(request => request.Dispose());
    }

    [Fact]
    public async Task While_the_read_models_stall_lists_wait_outside_and_neither_a_bid_nor_a_past_year_waits_for_them()
    {
        var timeouts = new ReadTimeouts { CatchUp = Wait.Timeout, BriefCatchUp = TimeSpan.Zero };
        await using var node = await TestNode.StartAsync(await platform.PrepareDatabaseAsync(), timeouts: timeouts);
        var bidder = await node.NewBidderAsync();
        await using var stall = await node.StallReadModelsAsync();
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        var list = node.Operator.ListRoundsAsync();

        // A room with one place, and no limit on a stay.
        var room = new Room(new(1));
        using var lease = (await new Lane("things", room, new(1)).EnterAsync(null, default)).Value!;
        var waiting = CatchUpInAsync(lease);
        await Wait.UntilAsync("the place is given up", () => room.Free == 1);

        using var visitor = await Visitor.SignInAsync(node, bidder.Key);
        Assert.Equal(200, (await visitor.GetAsync("/")).Status);
        Assert.Equal(303, (await visitor.PostAsync($"/rounds/{id}/bid", ("amount", "2"), ("confirmed", "2"))).Status);
        using var staff = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        Assert.Equal(200, (await staff.GetAsync("/charges.csv?from=2020-01-01&to=2021-01-01")).Status);
        Assert.False(list.IsCompleted || waiting.IsCompleted);

        await stall.CloseAsync();
        Assert.True(await waiting);
        Assert.Equal(0, room.Free);
        Assert.Single((await list).Items);

        async Task<bool> CatchUpInAsync(LaneLease held)
        {
            new AdmittedRequest(held, hasKey: true).Begin();
            return await node.Node.Services.GetRequiredService<ReadModelProgress>().CatchUpAsync();
        }
    }

    [Fact]
    public async Task A_request_holds_no_place_while_the_ledger_catches_up()
    {
        await using var node = await platform.StartNodeAsync();
        var room = new Room(new(1));
        using var lease = (await new Lane("things", room, new(1)).EnterAsync(null, default)).Value!;
        await using var stall = await node.BeginAsync("lock table auction.ledger_head");

        new AdmittedRequest(lease, hasKey: true).Begin();
        var checkpoint = node.Node.Services.GetRequiredService<LedgerService>().CheckpointAsync();
        await Wait.UntilAsync("the place is given up", () => room.Free == 1);

        await stall.CloseAsync();
        Assert.False((await checkpoint).Refused);
        Assert.Equal(0, room.Free);
    }

    [Fact]
    public async Task The_scripts_of_the_reference_do_not_share_a_queue_with_signing_in()
    {
        await using var node = await platform.StartNodeAsync();
        var ordinary = node.Node.Services.GetRequiredService<Lanes>().Ordinary;
        List<LaneLease> held = [];
        var entering = ordinary.EnterAsync(null, default).AsTask();
        while (entering.IsCompleted)
        {
            held.Add((await entering).Value!);
            entering = ordinary.EnterAsync(null, default).AsTask();
        }

        var script = await node.SendAsync("GET", "/docs/swagger-ui-bundle.js", key: null).WaitAsync(Wait.Timeout);

        Assert.Equal(200, script.Status);
        held.ForEach(lease => lease.Dispose());
        (await entering).Value!.Dispose();
    }

    [Fact]
    public async Task Writers_are_held_back_while_the_read_models_lag_and_let_go_once_they_follow()
    {
        await using var node = await platform.StartNodeAsync();
        var pace = node.Node.Services.GetRequiredService<WriterPace>();
        await node.NewBidderAsync();
        await using var stall = await node.StallReadModelsAsync();
        await node.Operator.CreateRoundAsync(TestNode.Round(1));

        await Wait.UntilAsync("a writer must wait", () => !pace.WaitAsync(rows: 1).IsCompleted);
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Bids = [] });

        await stall.CloseAsync();
        await Wait.UntilAsync("a writer need not", () => pace.WaitAsync(rows: 1).IsCompleted);
    }

    [Fact]
    public async Task A_light_caller_gets_one_of_the_next_two_places_and_the_longest_waiting_the_other()
    {
        var room = new Room(new(1, Waiting: 200)) { FavoursLightCallers = true };
        var busy = new Demand();
        busy.Count(seconds: 1e6, Stopwatch.GetTimestamp());
        var place = await room.EnterAsync(new(busy, 1), wasLetIn: false, default);
        var crowd = Enumerable.Range(0, 199).Select(_ => Enter(busy)).ToList();
        List<Task<Room.Place?>> next = [crowd[0], Enter(new())];

        while (next.Count > 0)
        {
            place!.Dispose();
            var admitted = await Task.WhenAny(next).WaitAsync(Wait.Timeout);
            next.Remove(admitted);
            place = await admitted;
        }

        Assert.DoesNotContain(crowd[1..], entry => entry.IsCompleted);

        Task<Room.Place?> Enter(Demand demand) => room.EnterAsync(new(demand, 1), wasLetIn: false, default).AsTask();
    }

    [Fact]
    public async Task Accounts_are_found_by_any_part_of_an_id_or_a_name_in_either_case()
    {
        var node = await platform.SharedNodeAsync();
        var mark = TestNode.NewId("found");
        var named = await node.Operator.CreateBidderAsync(TestNode.NewId("bidder"), $"Élan (50% & co.) {mark}");
        await node.Operator.CreateBidderAsync(mark);
        using var staff = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        Assert.Equal([named.Id, mark], await FindAsync(mark.ToUpperInvariant()));
        Assert.Equal([named.Id], await FindAsync($"élan (50% & CO.) {mark}"));
        Assert.Empty(await FindAsync($".*{mark}"));
        (await staff.GetAsync($"/bidders?search={mark}")).Has(200, named.Id);
        (await staff.GetAsync($"/bidders?search={mark}x")).Has(200, "No bidder matches");

        async Task<IEnumerable<string>> FindAsync(string text) =>
            (await node.Operator.FindAccountsAsync(Role.Bidder, text)).Items.Select(account => account.Id);
    }

    private static async Task<TcpClient> AskAsync(TestNode node, string path, string key)
    {
        var connection = new TcpClient { ReceiveBufferSize = 64 * 1024 };
        await connection.ConnectAsync(node.Url.Host, node.Url.Port);
        var request = $"GET {path} HTTP/1.1\r\nHost: node\r\nAuthorization: Bearer {key}\r\nConnection: close\r\n\r\n";
        await connection.GetStream().WriteAsync(Encoding.ASCII.GetBytes(request));
        return connection;
    }
}
