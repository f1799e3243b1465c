namespace AuctionPlatform.Benchmarks.Server;

/// <summary>Durable bids over HTTP, against the textbook server and against the node's own empty route.</summary>
internal static class BidsSection
{
    private const double WarmUpSeconds = 12;
    private const double Seconds = 4;

    private static readonly int[] RoundCounts = [1, 100, 10_000];

    public static async Task RunAsync()
    {
        await using var bench = await Bench.StartAsync();
        var (ours, textbook) = (await bench.MarketAsync(), await bench.TextbookAsync());
        Bidding(textbook, 100)(WarmUpSeconds);
        Bidding(ours, 100)(WarmUpSeconds);

        Report.Header("the platform", "the baseline");
        List<double> lags = [];
        var textbookTop = 0.0;
        foreach (var rounds in RoundCounts)
        {
            var (bidOurs, bidTextbook) = (Bidding(ours, rounds), Bidding(textbook, rounds));
            var pairs = await Report.RepeatAsync(async () =>
                (await RateAsync(bench, () => bidOurs(Seconds), lags), bidTextbook(Seconds).PerSecond)
            );
            Report.Line($"bids/s, {rounds:N0} round(s): textbook", pairs);
            textbookTop = Math.Max(textbookTop, pairs.Max(pair => pair.Item2));
        }

        var bid = Bidding(ours, 100);
        var live = HttpLoad.Request("GET", "/health/live", "none");
        ours.Run(() => live, Seconds);
        Report.Line(
            "bids/s, 100 rounds: /health/live",
            Report.Repeat(() => (bid(Seconds).PerSecond, ours.Run(() => live, Seconds).PerSecond))
        );

        Latencies(ours, textbook, textbookTop / 2);
        Console.WriteLine($"Projection lag while bidding flat out, s: {Report.Text(lags)}");
    }

    private static Func<double, LoadResult> Bidding(Market market, int roundCount)
    {
        var rounds = market.OpenRounds(roundCount);
        return seconds => market.Run(() => market.Bid(rounds), seconds);
    }

    // The projections must be current again before the baseline runs, or their work would be charged to it.
    private static async Task<double> RateAsync(Bench bench, Func<LoadResult> run, List<double> lags)
    {
        var watched = await bench.WatchLagAsync(run);
        lags.AddRange(watched.Lags);
        await bench.CatchUpAsync();
        return watched.Load.PerSecond;
    }

    private static void Latencies(Market ours, Market textbook, double perSecond)
    {
        var rounds = new[] { ours, textbook }.ToDictionary(market => market, market => market.OpenRounds(100));
        double Lone(Market market) =>
            market.Run(() => market.Bid(rounds[market]), Seconds / 2, connections: 1).Percentile(0.5);
        double Paced(Market market) =>
            market.RunAt(perSecond, () => market.Bid(rounds[market]), Seconds).Percentile(0.99);

        Report.Line("median ms of a lone bid: textbook", Report.Repeat(() => (Lone(ours), Lone(textbook))));
        Report.Line($"p99 ms at {perSecond:N0} bids/s: textbook", Report.Repeat(() => (Paced(ours), Paced(textbook))));
    }
}
