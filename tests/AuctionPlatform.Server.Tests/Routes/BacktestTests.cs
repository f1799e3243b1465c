using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

public sealed class BacktestTests(Platform platform)
{
    private readonly string _title = TestNode.NewId("series");

    [Fact]
    public async Task The_totals_of_a_backtest_are_the_sums_of_solving_the_same_rounds()
    {
        var node = await platform.SharedNodeAsync();
        var random = new Random(1);
        NewRound[] rounds = [.. Enumerable.Range(0, 70).Select(number => Draw(random, number))];
        await Task.WhenAll(rounds.Select(round => node.Operator.CreateRoundAsync(round)));
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Title = _title, Currency = "still open" });
        var request = new BacktestRequest
        {
            Search = _title,
            Reserve = [0, 3, 7.5m],
            MaxWinners = [1, 3],
            Mechanism = ["ef1", "mms"],
        };

        var rows = await (await node.NewAuditorAsync()).Client.BacktestAsync(request);

        var markets = rounds.ToLookup(round => (round.Currency, round.Direction));
        Assert.Equal(13 * markets.Count, rows.Count);
        Assert.Distinct(rows.Select(row => (row.Reserve, row.MaxWinners, row.Mechanism, row.Currency, row.Direction)));
        Assert.All(rows.Take(markets.Count), row => Assert.True(row.IsAsRecorded));
        Assert.All(rows, row =>
        {
            var outcomes = markets[(row.Currency, row.Direction)].Select(round => Solve(round, row)).ToList();
            Assert.Equal(
                (outcomes.Count, Sum(outcomes.Select(one => one.Revenue)), Sum(outcomes.Select(one => one.Welfare))),
                (row.Rounds, row.Revenue, row.Welfare)
            );
        });
    }

    [Fact]
    public async Task A_plain_request_gets_a_list_in_which_a_term_that_was_not_varied_is_null()
    {
        var node = await platform.SharedNodeAsync();
        var round = await SellAsync(node);
        Task<RawReply> Send(string more) =>
            node.SendAsync("POST", "/v1/backtest", TestNode.OperatorKey, $$"""{"search":"{{_title}}"{{more}}}""");

        var reply = await Send(""","maxWinners":[1,1]""");

        Assert.Equal((200, "application/json"), (reply.Status, reply.MediaType));
        Assert.Equal(
            """
            [{"reserve":null,"maxWinners":null,"mechanism":null,"currency":null,"direction":"sale",
            "rounds":1,"revenue":"4","welfare":"17"},
            {"reserve":null,"maxWinners":1,"mechanism":null,"currency":null,"direction":"sale",
            "rounds":1,"revenue":"8","welfare":"20"}]
            """.ReplaceLineEndings(""),
            reply.Text
        );
        Assert.Single((await Send($",\"from\":{Json(round.CreatedAt)}")).Json.AsArray());
        Assert.Empty((await Send($",\"to\":{Json(round.CreatedAt)}")).Json.AsArray());
    }

    [Theory]
    [InlineData("""{"reserve":[-1]}""", "must not be negative")]
    [InlineData("""{"maxWinners":[0]}""", "must be above 0")]
    [InlineData("""{"mechanism":["best"]}""", "'best' is unknown")]
    [InlineData("""{"mechanism":[null]}""", "mechanism")]
    [InlineData("""{"mechanism":["ef1-personal"]}""", "not truthful")]
    [InlineData("""{"from":"2030-01-02T00:00:00Z","to":"2030-01-01T00:00:00Z"}""", "ends before it starts")]
    public async Task A_backtest_with_a_bad_term_is_refused_with_its_cause(string body, string cause)
    {
        var node = await platform.SharedNodeAsync();

        (await node.SendAsync("POST", "/v1/backtest", TestNode.OperatorKey, body)).IsProblem(400, "bad_input", cause);
    }

    [Fact]
    public async Task A_bidder_gets_no_backtest_and_nobody_gets_one_past_the_limit()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        var huge = new BacktestRequest { Reserve = [1, 2], MaxWinners = [.. Enumerable.Range(1, 501)] };

        Assert.Equal(403, (await node.SendAsync("POST", "/v1/backtest", bidder.Key, "{}")).Status);
        var refusal = await node.SendAsync("POST", "/v1/backtest", TestNode.OperatorKey, Json(huge));
        Assert.Contains("1,002 combinations, past the limit of 1,000", refusal.Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_round_that_cannot_take_the_terms_counts_as_skipped()
    {
        var node = await platform.SharedNodeAsync();
        await SellAsync(node);

        var rows = await node.Operator.BacktestAsync(new() { Search = _title, Mechanism = ["nash-personal"] });

        Assert.Equal([(1L, null), (0L, (long?)1)], rows.Select(row => (row.Rounds, row.Skipped)));
    }

    [Fact]
    public async Task A_damaged_round_counts_as_skipped_and_the_others_are_summed()
    {
        await using var node = await platform.StartNodeAsync();
        RoundView[] rounds = [await SellAsync(node), await SellAsync(node), await SellAsync(node)];
        await node.Operator.ListRoundsAsync();
        await node.SqlAsync($"delete from auction.mt_events where stream_id = 'round/{rounds[0].Id}' and version > 1");
        await node.SqlAsync(
            "update auction.mt_events set data = data - 'request' " + $"where stream_id = 'round/{rounds[1].Id}'"
        );

        var rows = await node.Operator.BacktestAsync(new() { MaxWinners = [1] });

        Assert.Equal([(1, 2, 4), (1, 2, 8)], rows.Select(row => (row.Rounds, row.Skipped ?? 0, row.Revenue)));
    }

    [Fact]
    public async Task A_long_backtest_reports_progress_and_gives_up_its_place_when_its_caller_leaves()
    {
        var node = await platform.SharedNodeAsync();
        var auditor = await node.NewAuditorAsync();
        await SellAsync(node);
        var request = new BacktestRequest { Search = _title };
        Task<RawReply> Send() => node.SendAsync("POST", "/v1/backtest", auditor.Key, Json(request));
        var endless = await EndlessRequestAsync(node);
        using var leave = new CancellationTokenSource();
        TaskCompletionSource[] reported = [new(), new()];

        Task[] running =
        [
            .. reported.Select(seen =>
                auditor.Client.BacktestAsync(
                    endless,
                    new Progress<BacktestProgress>(_ => seen.TrySetResult()),
                    leave.Token
                )
            ),
        ];
        await Task.WhenAll(reported.Select(seen => seen.Task)).WaitAsync(Wait.Timeout);
        (await Send()).IsProblem(503, "unavailable", "running already");
        await leave.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(running));
        await Wait.UntilAsync("the backtests have stopped", async () => (await Send()).Status == 200);
    }

    /// <summary>A round that settles at once, and hundreds of searches of it that each run to the step limit.</summary>
    internal static async Task<BacktestRequest> EndlessRequestAsync(TestNode node)
    {
        var random = new Random(2);
        var round = TestNode.Round([.. Enumerable.Range(0, 120).Select(_ => random.NextInt64(1L << 39, 1L << 40))]) with
        {
            Epsilon = 0.000000000001m,
            Bids = [.. Enumerable.Range(0, 40).Select(bidder => new Bid($"b{bidder}", 1))],
        };
        await node.Operator.CreateRoundAsync(round);
        return new()
        {
            Search = round.Id,
            MaxWinners = [.. Enumerable.Range(10, 31)],
            Mechanism = ["maximin", "nash", "mms"],
        };
    }

    private static Exact Sum(IEnumerable<Exact?> values) =>
        values.Aggregate(Exact.Zero, (sum, one) => sum + one!.Value);

    // A bid that missed the round's own reserve was never recorded.
    private static Outcome Solve(NewRound round, BacktestRow row) =>
        Auctioneer.Settle(
            new Auction(round, [.. round.Bids!.Where(bid => Auctioneer.MissesReserve(round, bid.Amount) is null)])
            {
                Reserve = row.Reserve ?? round.Reserve,
                MaxWinners = row.MaxWinners ?? round.MaxWinners,
                Mechanism = row.Mechanism ?? round.Mechanism,
            }
        );

    private Task<RoundView> SellAsync(TestNode node) =>
        node.Operator.CreateRoundAsync(TestNode.Round(3, 1) with { Title = _title, Bids = [new("a", 5), new("b", 2)] });

    private NewRound Draw(Random random, int number)
    {
        var isSale = number % 3 > 0;
        return TestNode.Round([.. Enumerable.Range(0, random.Next(1, 8)).Select(_ => random.Next(12))]) with
        {
            Title = _title,
            Mechanism = Auctioneer.Mechanisms[random.Next(6)],
            Direction = isSale ? Direction.Sale : Direction.Procurement,
            Currency = number % 2 == 0 ? "EUR" : null,
            Reserve = isSale ? random.Next(3) : 8,
            MaxWinners = random.Next(3) == 0 ? 2 : null,
            MaxWeight = random.Next(3) == 0 ? random.Next(5, 20) : (Exact?)null,
            Bids =
            [
                .. Enumerable
                    .Range(0, random.Next(6))
                    .Select(bidder => new Bid(
                        $"b{bidder}",
                        random.Next(10),
                        isSale ? random.Next(1, 4) : (Exact?)null
                    )),
            ],
        };
    }
}
