using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using AuctionPlatform.Embedded;
using AuctionPlatform.Testing;
using Npgsql;

namespace AuctionPlatform.Cli.Tests;

public sealed partial class ClientCommandTests(RunningNode node) : IClassFixture<RunningNode>, IDisposable
{
    private readonly Scratch _scratch = new();

    private string Goods => _scratch.Write("goods.csv", "id,weight\ntop,3\nside,1\n");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_backtest_prints_a_row_for_each_combination_and_warns_beside_its_JSON()
    {
        var bids = _scratch.Write("bids.csv", "bidder,amount\nfirst,5\nsecond,3\nthird,2\n");
        await Create("backtested", "--bids", bids, "--max-winners", "2");
        string[] backtest = ["backtest", "--search", "backtested", "--from", "2020-01-01", "--max-winners", "1,3"];

        var json = await node.Operator([.. backtest, "--reserve", "0,4", "--json"]);
        var table = await node.Operator(backtest);

        Assert.Equal(
            ["  10", "0 1 12", "0 3 10", "4 1 16", "4 3 16"],
            json.Json.AsArray().Select(row => $"{row!["reserve"]} {row["maxWinners"]} {row["revenue"]}")
        );
        Assert.Contains("never recorded", json.Error);
        Assert.Contains("may shade them", json.Error);
        Assert.Matches(@"recorded +1 +recorded +1 +12 +\+20% +20\n", table.Succeeded().Output);
        (await node.Operator("backtest", "--reserve", "1,,2")).Failed(2, "--reserve must be numbers");
        (await node.Operator("backtest", "--max-winners", "0")).Failed(2, "must be above 0");
    }

    [Fact]
    public async Task A_round_runs_from_a_table_of_goods_to_a_verified_bundle()
    {
        var (acme, bolt, receipt) = (
            await node.NewBidderAsync("acme"),
            await node.NewBidderAsync("bolt"),
            _scratch.PathOf("receipt.json")
        );
        var created = await Create("spring", "--currency", "EUR", "--closes-at", "+1d", "--title", "Spring\e[2J");
        Assert.Contains("Spring\\u001b[2J", created.Output);

        (await node.As(acme, "bid", "spring", "5")).Succeeded();
        (await node.As(bolt, "bid", "spring", "9.123456", "--receipt", receipt)).Succeeded();
        Assert.Contains(
            "withdrawal by 'bolt' is entry 3",
            (await node.As(bolt, "bid", "spring", "--withdraw", "--receipt", receipt)).Output
        );
        (await node.As(bolt, "bid", "spring", "2.00", "--receipt", receipt)).Succeeded();
        Assert.Matches(
            @"acme +5 +3 +4\.00 +top",
            (await node.Operator("rounds", "close", "spring")).Succeeded().Output
        );

        var key = (await node.As("", "log-key")).Succeeded().Output;
        (await node.As(bolt, "rounds", "export", "spring", "-o", _scratch.PathOf("copy.json"))).Succeeded();
        (
            await Run.Auction("verify", _scratch.PathOf("copy.json"), "--key", key, "--receipt", receipt, "--partial")
        ).Succeeded();
        (
            await Run.Piped(
                (await node.Operator("rounds", "export", "spring")).Output,
                "verify",
                "-",
                "--key",
                key,
                "--receipt",
                receipt
            )
        ).Succeeded();
        Assert.Matches("acme +sealed", (await node.As(bolt, "rounds", "show", "spring")).Output);
        Assert.Equal(
            1,
            (int?)(await node.Operator("rounds", "show", "spring", "--at", "4", "--json")).Json["bidCount"]
        );
        Assert.Matches(@"3 +\S+ +withdrawn +bolt", (await node.Operator("rounds", "events", "spring")).Output);
        await Wait.UntilAsync("the statement has the award", async () =>
            (await node.As(acme, "bidders", "statement", "acme"))
                .Succeeded()
                .Output.Contains("pays 4.00 EUR for 1 round.", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task An_instant_round_settles_at_once_and_replays_on_other_terms()
    {
        var created = await Create(
            "instant",
            "--reserve",
            "1",
            "--bids",
            _scratch.Write("bids.csv", "bidder,amount\na,5\nb,2\nc,0.5\n")
        );

        Assert.Matches(@"(?s)a +5 +3 +5\.00.*Rejected, c", created.Output);
        Assert.Contains(
            "matches the recorded",
            (await node.Operator("rounds", "replay", "instant")).Succeeded().Output
        );
        Assert.Matches(
            @"Recorded +ef1 +17 +6\s+What if +efx +20 +12",
            (await node.Operator("rounds", "replay", "instant", "--mechanism", "efx", "--reserve", "3")).Output
        );
    }

    [Fact]
    public async Task A_refusal_exits_1_and_bad_input_2_and_neither_touches_the_saved_receipt()
    {
        var (key, receipt) = (await node.NewBidderAsync("cora"), _scratch.Write("receipt.json", "an earlier receipt"));
        await Create("strict", "--reserve", "2");

        (await node.As(key, "bid", "strict", "1", "--receipt", receipt)).Failed(1, "below the reserve of 2");
        (await node.As(key, "bid", "strict", "-3", "--receipt", _scratch.PathOf("new.json"))).Failed(2, "negative");
        (await node.As(key, "bid", "strict", "3,5")).Failed(2, "'3,5'");
        (await node.As(key, "bid", "strict", "3", "--withdraw")).Failed(2, "one of");
        (await node.As(key, "bid", "strict", "--withdraw")).Failed(1, "no earlier bid that is still on its way");
        (await node.As(key, "bid", "strict", "3", "--seen", "0")).Failed(1, "it was withdrawn");
        (await node.As(key, "bid", "strict", "3", "--receipt", _scratch.PathOf("absent/receipt.json"))).Failed(
            2,
            "cannot be written"
        );
        (await node.As(key, "bid", "strict", "--show")).Failed(1, "no standing bid");
        (await node.As(key, "bid", "unknown", "3")).Failed(1, "'unknown'");
        (await node.As(key, "rounds", "close", "strict")).Failed(1);
        (await node.Operator("rounds", "create", "--goods", Goods, "--closes-at", "2030-01-31T12:00:00")).Failed(
            2,
            "--closes-at",
            "offset"
        );
        (await node.Operator("rounds", "cancel", "strict", "--reason", "Rain.")).Succeeded();
        (await node.As(key, "bid", "strict", "3")).Failed(1, "cancelled: Rain.");
        Assert.Equal("an earlier receipt", File.ReadAllText(receipt));
        Assert.False(File.Exists(_scratch.PathOf("new.json")));
    }

    [Fact]
    public async Task A_repeated_idempotency_key_adds_no_entry()
    {
        var key = await node.NewBidderAsync("dune");
        await Create("once", "--roster", "dune");

        var first = (await node.As(key, "bid", "once", "2", "--idempotency-key", "k", "--json")).Succeeded();

        Assert.Equal(first, await node.As(key, "bid", "once", "2", "--idempotency-key", "k", "--json"));
        Assert.Equal(first, await node.As(key, "bid", "once", "--show", "--json"));
    }

    [Fact]
    public async Task Showing_a_bid_under_a_new_key_leaves_the_amount_in_its_saved_receipt()
    {
        var old = await node.NewBidderAsync("fern");
        await Create("kept", "--roster", "fern");
        var receipt = _scratch.PathOf("kept.json");
        (await node.As(old, "bid", "kept", "2", "--receipt", receipt)).Succeeded();
        var saved = File.ReadAllText(receipt);
        var key = (string)(await node.Operator("bidders", "rotate", "fern", "--json")).Json["key"]!;
        await Wait.UntilAsync("the new key works", async () => (await node.As(key, "rounds", "list")).ExitCode == 0);
        Assert.Null((await node.As(key, "bid", "kept", "--show", "--json")).Json["amount"]);

        (await node.As(key, "bid", "kept", "--show", "--receipt", receipt)).Succeeded();

        Assert.Equal(saved, File.ReadAllText(receipt));
    }

    [Fact]
    public async Task A_timeline_names_the_operator_who_created_or_cancelled_the_round()
    {
        var key = (string)(await node.Operator("operators", "create", "desk", "--json")).Json["key"]!;
        (await node.As(key, "rounds", "create", "--id", "named", "--goods", Goods)).Succeeded();
        (await node.As(key, "rounds", "cancel", "named", "--reason", "Rain.")).Succeeded();

        var timeline = (await node.Operator("rounds", "events", "named")).Output;

        Assert.Contains("under ef1 (by desk)", timeline, StringComparison.Ordinal);
        Assert.Contains("Rain. (by desk)", timeline, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_time_from_now_is_rounded_up_to_a_whole_second()
    {
        var earliest = DateTimeOffset.UtcNow.AddMinutes(10);

        var round = (await Create("whole", "--closes-at", "+10m", "--json")).Json;

        var deadline = (DateTimeOffset)round["closesAt"]!;
        Assert.Equal(0, deadline.Ticks % TimeSpan.TicksPerSecond);
        Assert.InRange(deadline, earliest, DateTimeOffset.UtcNow.AddMinutes(10).AddSeconds(1));
    }

    [Fact]
    public async Task An_amendment_reads_new_goods_and_offers_no_flag_for_bids()
    {
        await Create("mended");
        var goods = _scratch.Write("mended.csv", "id,weight\nonly,7\n");

        var amended = await node.Operator("rounds", "amend", "mended", "--reason", "A typo.", "--goods", goods);

        Assert.Contains("only (7)", amended.Succeeded().Output, StringComparison.Ordinal);
        Assert.DoesNotContain(
            "--bids",
            (await Run.Auction("rounds", "amend", "--help")).Output,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("a", "2", "With 1 trustee the threshold must be 1, not 2")]
    [InlineData("a,b", "1", "With 2 trustees the threshold must be 2, not 1")]
    public async Task A_wrong_threshold_is_told_the_only_right_one(string trustees, string threshold, string sentence)
    {
        string[] terms = ["--closes-at", "+1d", "--trustees", trustees, "--threshold", threshold];

        (await node.Operator(["rounds", "create", "--goods", Goods, .. terms])).Failed(2, sentence);
    }

    [Fact]
    public async Task Keys_are_rotated_suspended_resumed_and_deleted()
    {
        Task Until(string key, int exitCode) =>
            Wait.UntilAsync($"the key gives {exitCode}", async () =>
                (await node.As(key, "rounds", "list")).ExitCode == exitCode
            );
        var old = await node.NewBidderAsync("echo");

        var rotated = (await node.Operator("bidders", "rotate", "echo")).Succeeded().Output.TrimEnd().Split('\n')[^1];
        await Until(old, 1);
        (await node.Operator("bidders", "suspend", "echo")).Succeeded();
        await Until(rotated, 1);
        await Wait.UntilAsync("the list shows it", async () =>
            (await node.Operator("bidders", "list")).Output.Contains("suspended  echo", StringComparison.Ordinal)
        );
        (await node.Operator("bidders", "resume", "echo")).Succeeded();
        await Until(rotated, 0);

        var auditor = (string)(await node.Operator("auditors", "create", "audit", "--json")).Json["key"]!;
        await Until(auditor, 0);
        (await node.Operator("auditors", "delete", "audit")).Succeeded();
        await Until(auditor, 1);
    }

    [Fact]
    public async Task A_list_stops_at_its_limit_and_goes_on_from_its_cursor()
    {
        async Task<JsonNode> List(params string[] flags) =>
            (await node.Operator(["rounds", "list", "--status", "scheduled", "--json", .. flags])).Json;
        static string Ids(JsonNode page) => string.Join(' ', page["items"]!.AsArray().Select(round => round!["id"]));
        foreach (var id in new[] { "s1", "s2", "s3" })
        {
            await Create(id, "--opens-at", "+7d");
        }

        await Wait.UntilAsync("all are listed", async () => Ids(await List()) == "s1 s2 s3");
        var first = await List("--limit", "2");

        Assert.Equal(("s1 s2", "s3"), (Ids(first), Ids(await List("--after", $"{first["next"]}"))));
    }

    [Fact]
    public async Task Replaying_all_names_the_round_whose_row_was_edited()
    {
        var bids = _scratch.Write("bids.csv", "bidder,amount\na,5\nb,2\n");
        await Create("intact", "--bids", bids);
        await Create("unsettled");
        await Create("edited", "--bids", bids);
        await Wait.UntilAsync("it is listed", async () =>
            (await node.Operator("rounds", "list")).Output.Contains("edited", StringComparison.Ordinal)
        );
        Assert.EndsWith(" 0 at fault.\n", (await node.Operator("rounds", "replay", "--all")).Succeeded().Output);

        await using var database = NpgsqlDataSource.Create(node.Database);
        await using var edit = database.CreateCommand(
            """
            update auction.mt_events set data = (select data from auction.mt_events where stream_id = 'round/intact' and version = 1)
            where stream_id = 'round/edited' and version = 1
            """
        );
        Assert.Equal(1, await edit.ExecuteNonQueryAsync());
        var (text, json) = (
            await node.Operator("rounds", "replay", "--all"),
            await node.Operator("rounds", "replay", "--all", "--json")
        );

        text.Failed(1, "1 round");
        Assert.StartsWith("edited: ", text.Output);
        Assert.Equal(
            "round_damaged",
            (string?)Assert.Single(JsonNode.Parse(json.Output)!["faults"]!.AsArray())!["code"]
        );
    }

    [Fact]
    public async Task The_local_nodes_key_is_found_and_goes_to_no_other_address()
    {
        var folder = new DataFolder(_scratch.PathOf("data"));
        (await Run.Auction("rounds", "list", "--data", folder.Path)).Failed(2, "auction serve");
        folder.PublishUrl(node.Url);
        _scratch.Write("data/operator.key", RunningNode.OperatorKey);

        // Bound but not listening, so the port is ours and refuses connections.
        using var other = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        other.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        string[] elsewhere =
        [
            "bidders",
            "list",
            "--data",
            folder.Path,
            "--url",
            $"http://{other.LocalEndPoint}",
            "--retry-for",
            "0",
        ];

        (await Run.Auction("bidders", "--data", folder.Path, "list")).Succeeded();
        (await Run.Auction(elsewhere)).Failed(2, "no key");
        (await Run.Auction([.. elsewhere, "--key", "k"])).Failed(1, $"{other.LocalEndPoint} cannot be reached");
        _scratch.Write("data/operator.key", "the-key-of-an-earlier-start");
        (await Run.Auction("bidders", "--data", folder.Path, "list")).Failed(1, "AUCTION_OPERATOR_KEY", folder.Path);
    }

    private async Task<Run> Create(string id, params string[] flags) =>
        (await node.Operator(["rounds", "create", "--id", id, "--goods", Goods, .. flags])).Succeeded();
}
