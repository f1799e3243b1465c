namespace AuctionPlatform.Benchmarks.Server;

/// <summary>Twenty combinations of terms over a history, beside replaying that history once.</summary>
internal static class BacktestSection
{
    private const int Rounds = 10_000;
    private const int BidsPerRound = 10;

    private static readonly (string Name, string[] Command)[] Backtests =
    [
        ("5 reserves x 4 winners, s", ["backtest", "--reserve", "0,20,40,60,80", "--max-winners", "1,2,3,5"]),
        ("20 reserves, s", ["backtest", "--reserve", string.Join(',', Enumerable.Range(0, 20).Select(n => n * 5))]),
    ];

    public static async Task RunAsync()
    {
        await MeasureAsync("the same 30 goods", goodsSeed: _ => 0);

        // The worst case: no round can use the partitions of another.
        await MeasureAsync("30 goods of their own", goodsSeed: round => round);
    }

    private static async Task MeasureAsync(string goods, Func<int, int> goodsSeed)
    {
        await using var bench = await Bench.StartAsync();
        var market = await bench.MarketAsync(BidsPerRound);
        var amounts = new Random(1);
        market.RunEach([.. Enumerable.Range(0, Rounds)], round => Round(new Random(goodsSeed(round)), amounts), 16);
        await bench.CatchUpAsync();

        Console.WriteLine($"{Rounds:N0} rounds of {BidsPerRound} bids for {goods}");
        Report.Header("auction backtest", "auction rounds replay --all");
        foreach (var (name, command) in Backtests)
        {
            var pairs = await Report.RepeatAsync(async () =>
                (await bench.CommandAsync(command), await bench.CommandAsync("rounds", "replay", "--all"))
            );
            Report.Line(name, pairs);
        }
    }

    private static string Round(Random weights, Random amounts)
    {
        var goods = Enumerable
            .Range(0, 30)
            .Select(good => $$"""{"id":"g{{good}}","weight":{{weights.Next(1, 1_000)}}}""");
        var bids = Enumerable
            .Range(0, BidsPerRound)
            .Select(bidder => $$"""{"bidder":"bidder-{{bidder}}","amount":{{amounts.Next(100)}}}""");
        var body = $$"""{"goods":[{{string.Join(',', goods)}}],"bids":[{{string.Join(',', bids)}}]}""";
        return HttpLoad.Request("POST", "/v1/rounds", Bench.OperatorKey, body);
    }
}
