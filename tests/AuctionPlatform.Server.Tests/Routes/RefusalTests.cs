using AuctionPlatform.Domain;
using AuctionPlatform.EventStore;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Server.Tests.Routes;

/// <summary>The tests of this class run one at a time on a node of their own, so that counting its events shows that a refusal stored nothing.</summary>
public sealed class RefusalTests(RefusalTests.Scene scene) : IClassFixture<RefusalTests.Scene>
{
    private const string Goods = """ "goods":[{"id":"g","weight":1}] """;

    [Theory]
    [InlineData("none", "GET /v1/rounds", null, 401, "missing_key", "Bearer")]
    [InlineData("forged", "POST /v1/rounds/open/bids", """{"amount":3}""", 401, "invalid_key", "not valid")]
    [InlineData("operator", "POST /v1/rounds/open/bids", """{"amount":3}""", 403, "wrong_role", "bidder")]
    [InlineData("auditor", "POST /v1/rounds/open/close", null, 403, "wrong_role", "operator")]
    [InlineData("auditor", "POST /v1/bidders", "not even JSON", 403, "wrong_role", "operator")]
    [InlineData("bidder", "GET /v1/rounds/open/events", null, 403, "wrong_role", "auditor")]
    [InlineData("bidder", "POST /v1/rounds/settled/replay", null, 403, "wrong_role", "auditor")]
    [InlineData("bidder", "GET /v1/bidders/other/statement", null, 404, "bidder_not_found", "other")]
    [InlineData(
        "bidder",
        "POST /v1/rounds/open/bids",
        """{"amount":"1.99"}""",
        422,
        "misses_reserve",
        "1.99 is below the reserve of 2"
    )]
    [InlineData("bidder", "POST /v1/rounds/open/bids", """{"amount":-3}""", 400, "bad_input", "negative")]
    [InlineData("bidder", "POST /v1/rounds/open/bids", """{"amount":1e15}""", 400, "bad_input", "amount")]
    [InlineData("bidder", "POST /v1/rounds/open/bids", """{"amount":"3,5"}""", 400, "bad_input", "amount")]
    [InlineData("bidder", "POST /v1/rounds/open/bids", """{"amount":3,"quality":9}""", 400, "bad_input", "quality")]
    [InlineData("bidder", "POST /v1/rounds/open/bids", """{"amount":3""", 400, "bad_input", "JSON")]
    [InlineData("bidder", "POST /v1/rounds/open/bids", "null", 400, "bad_input", "")]
    [InlineData("bidder", "POST /v1/rounds/open/bids", "", 400, "bad_input", "amount")]
    [InlineData("bidder", "DELETE /v1/rounds/open/bids/mine", null, 404, "bid_not_found", "no standing bid")]
    [InlineData("bidder", "POST /v1/rounds/settled/bids", """{"amount":3}""", 409, "round_closed", "closed")]
    [InlineData("bidder", "POST /v1/rounds/cancelled/bids", """{"amount":3}""", 409, "round_cancelled", "rain")]
    [InlineData("bidder", "POST /v1/rounds/scheduled/bids", """{"amount":3}""", 409, "round_not_open", "2999")]
    [InlineData("bidder", "POST /v1/rounds/invited/bids", """{"amount":3}""", 404, "round_not_found", "invited")]
    [InlineData("bidder", "GET /v1/rounds/invited", null, 404, "round_not_found", "invited")]
    [InlineData("bidder", "GET /v1/rounds/invited?at=1", null, 404, "round_not_found", "invited")]
    [InlineData("bidder", "GET /v1/rounds/invited/outcome", null, 404, "round_not_found", "invited")]
    [InlineData("bidder", "GET /v1/rounds/invited/audit", null, 404, "round_not_found", "invited")]
    [InlineData("bidder", "POST /v1/rounds/invited/preview", """{"bidders":2}""", 404, "round_not_found", "invited")]
    [InlineData("bidder", "GET /v1/rounds/no%20such", null, 404, "round_not_found", "no such")]
    [InlineData("bidder", "GET /v1/rounds/open/outcome", null, 409, "round_not_settled", "open")]
    [InlineData("bidder", "GET /v1/rounds/open/audit", null, 409, "round_not_settled", "open")]
    [InlineData("bidder", "POST /v1/rounds/open/preview", """{"bidders":100001}""", 400, "bad_input", "100,000")]
    [InlineData("auditor", "POST /v1/rounds/open/replay", null, 409, "round_not_settled", "open")]
    [InlineData("auditor", "POST /v1/rounds/settled/replay", """{"mechanism":"dutch"}""", 400, "bad_input", "dutch")]
    [InlineData("operator", "POST /v1/rounds/settled/cancel", """{"reason":"late"}""", 409, "round_closed", "closed")]
    [InlineData("operator", "POST /v1/rounds/cancelled/close", null, 409, "round_cancelled", "rain")]
    [InlineData("operator", "POST /v1/rounds", """{"goods":[]}""", 400, "bad_input", "no goods")]
    [InlineData("operator", "POST /v1/rounds", $$"""{"id":"a/b",{{Goods}}}""", 400, "bad_input", "a/b")]
    [InlineData("operator", "POST /v1/rounds", $$"""{"title":"a\u0000b",{{Goods}}}""", 400, "bad_input", "U+0000")]
    [InlineData("operator", "POST /v1/rounds", $$"""{"title":"\ud800",{{Goods}}}""", 400, "bad_input", "surrogate")]
    [InlineData(
        "operator",
        "POST /v1/rounds",
        $$"""{"closesAt":"2999-01-01T00:00:00",{{Goods}}}""",
        400,
        "bad_input",
        "offset"
    )]
    [InlineData(
        "operator",
        "POST /v1/rounds",
        $$"""{"closesAt":"2001-01-01T00:00:00Z",{{Goods}}}""",
        422,
        "deadline_passed",
        "2001"
    )]
    [InlineData(
        "operator",
        "POST /v1/rounds",
        $$"""{"direction":"procurement",{{Goods}}}""",
        400,
        "bad_input",
        "reserve"
    )]
    [InlineData(
        "operator",
        "POST /v1/rounds",
        $$"""{"mechanism":"nash-personal",{{Goods}}}""",
        400,
        "bad_input",
        "roster"
    )]
    [InlineData(
        "operator",
        "POST /v1/rounds",
        $$"""{"roster":[{"bidder":"a"},{"bidder":"a"}],{{Goods}}}""",
        400,
        "bad_input",
        "twice"
    )]
    [InlineData("operator", "POST /v1/rounds", $$"""{"roster":[null],{{Goods}}}""", 400, "bad_input", "roster")]
    [InlineData(
        "operator",
        "POST /v1/rounds",
        $$"""{"bids":[{"bidder":"a b","amount":1}],{{Goods}}}""",
        400,
        "bad_input",
        "a b"
    )]
    [InlineData(
        "operator",
        "POST /v1/solve",
        $$"""{"effort":"unbounded","bids":[],{{Goods}}}""",
        400,
        "bad_input",
        "unbounded"
    )]
    [InlineData("operator", "POST /v1/bidders", """{"id":"-x"}""", 400, "bad_input", "-x")]
    [InlineData("operator", "POST /v1/bidders/nobody/suspend", null, 404, "bidder_not_found", "nobody")]
    [InlineData("operator", "GET /v1/bidders?after=%00", null, 400, "bad_input", "after")]
    [InlineData("operator", "GET /v1/rounds?status=done", null, 400, "bad_input", "scheduled")]
    [InlineData("operator", "GET /v1/rounds?limit=0", null, 400, "bad_input", "limit")]
    [InlineData("operator", "GET /v1/rounds/open?at=x", null, 400, "bad_input", "at")]
    [InlineData("operator", "GET /v1/nothing", null, 404, "route_not_found", "route")]
    [InlineData("operator", "PUT /v1/rounds", null, 405, "method_not_allowed", "POST")]
    public async Task A_refusal_has_its_status_names_its_cause_and_stores_nothing(
        string who,
        string request,
        string? body,
        int status,
        string code,
        string words
    ) => (await SendAsync(who, request, body)).IsProblem(status, code, words);

    [Fact]
    public async Task Input_past_a_limit_is_refused_with_that_limit()
    {
        var goods = string.Join(
            ',',
            Enumerable.Range(0, Limits.GoodsPerRound + 1).Select(number => $$"""{"id":"{{number}}","weight":1}""")
        );

        (await SendAsync("operator", "POST /v1/rounds", $$"""{"goods":[{{goods}}]}""")).IsProblem(
            413,
            "past_limit",
            "100,000"
        );
        (
            await SendAsync("operator", "POST /v1/rounds", $$"""{"title":"{{new string('t', 1001)}}",{{Goods}}}""")
        ).IsProblem(400, "bad_input", "1,000");
        (await SendAsync("bidder", "POST /v1/rounds/open/bids", new string(' ', ApiLimits.RequestBytes + 1))).IsProblem(
            413,
            "request_too_large",
            "32 MB"
        );
        var swelling = string.Join(
            ',',
            Enumerable
                .Range(0, 12_000)
                .Select(number => $$"""{"id":"{{$"{number}".PadRight(1_000, '\x7F')}}","weight":1}""")
        );
        (await SendAsync("operator", "POST /v1/rounds", $$"""{"goods":[{{swelling}}]}""")).IsProblem(
            413,
            "past_limit",
            "64 MB"
        );
    }

    [Fact]
    public async Task A_bidders_thousand_and_first_entry_in_a_round_is_refused()
    {
        var round = await scene.Node.Operator.CreateRoundAsync(TestNode.Round(1));
        var bidder = scene.Node.ClientFor(scene.Keys["bidder"]!);
        await Parallel.ForAsync(
            0,
            Limits.EntriesPerBidder,
            new ParallelOptions { MaxDegreeOfParallelism = 32 },
            async (number, cancel) => await bidder.BidAsync(round.Id, number, cancel: cancel)
        );

        (await SendAsync("bidder", $"POST /v1/rounds/{round.Id}/bids", """{"amount":1}""")).IsProblem(
            422,
            "too_many_bids",
            "1,000"
        );
    }

    private async Task<RawReply> SendAsync(string who, string request, string? body)
    {
        var before = await CountEventsAsync();
        var reply = await scene.Node.SendAsync(request.Split(' ')[0], request.Split(' ')[1], scene.Keys[who], body);
        Assert.Equal(before, await CountEventsAsync());
        return reply;
    }

    private async Task<long> CountEventsAsync()
    {
        await using var connection = await scene
            .Node.Node.Services.GetRequiredService<Database>()
            .Source.OpenConnectionAsync();
        return await connection.ScalarAsync<long>("select count(*) from auction.mt_events");
    }

    public sealed class Scene(Platform platform) : IAsyncLifetime
    {
        public TestNode Node { get; private set; } = null!;

        public Dictionary<string, string?> Keys { get; } =
            new() { ["none"] = null, ["operator"] = TestNode.OperatorKey };

        public async ValueTask InitializeAsync()
        {
            Node = await TestNode.StartAsync(await platform.PrepareDatabaseAsync(), rates: new(0, 0));
            Keys["bidder"] = (await Node.NewBidderAsync()).Key;
            Keys["forged"] = Keys["bidder"] + "x";
            Keys["auditor"] = (await Node.NewAuditorAsync()).Key;
            await Node.Operator.CreateBidderAsync("other");

            var round = TestNode.Round(1) with { Reserve = 2 };
            await Node.Operator.CreateRoundAsync(round with { Id = "open" });
            await Node.Operator.CreateRoundAsync(round with { Id = "settled", Bids = [] });
            await Node.Operator.CreateRoundAsync(
                round with
                {
                    Id = "scheduled",
                    OpensAt = new DateTimeOffset(2999, 1, 1, 0, 0, 0, TimeSpan.Zero),
                }
            );
            await Node.Operator.CreateRoundAsync(round with { Id = "invited", Roster = [new("other")], Bids = [] });
            await Node.Operator.CreateRoundAsync(round with { Id = "cancelled" });
            await Node.Operator.CancelAsync("cancelled", "rain");
        }

        public ValueTask DisposeAsync() => Node.DisposeAsync();
    }
}
