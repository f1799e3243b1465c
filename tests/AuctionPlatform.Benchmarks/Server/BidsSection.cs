using AuctionPlatform.Testing;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>Durable bids over HTTP, against the textbook server and the node's own empty route, or against a release.</summary>
internal sealed class BidsSection(Bench bench, Market ours, Market baseline, string baselineName)
{
    private const double Seconds = 4;
    private const double PacedBesideRelease = 1_000;

    // One stall sets a short run's p99, on either side.
    private const int PacedPairs = 15;

    private static readonly int[] RoundCounts = [1, 100, 10_000];

    private readonly List<double> _lags = [];

    /// <summary>The baseline's own bench, if it has read models too.</summary>
    private Bench? BaselineBench { get; init; }

    public static async Task RunAsync()
    {
        await using var bench = await Bench.StartAsync();
        var section = new BidsSection(bench, await bench.MarketAsync(), await bench.TextbookAsync(), "textbook");
        var textbookTop = await section.RatesAsync();
        section.BesideEmptyRoute();
        section.Latencies(textbookTop / 2);
        Console.WriteLine($"Projection lag while bidding flat out, s: {Report.Text(section._lags)}");
    }

    public static async Task BesideLastReleaseAsync()
    {
        var release = PastRelease.All[^1];
        await using var older = await Bench.StartProgramAsync(await release.BuildAsync());
        await using var bench = await Bench.StartAsync();
        var section = new BidsSection(bench, await bench.MarketAsync(), await older.MarketAsync(), release.Version)
        {
            BaselineBench = older,
        };
        await section.RatesAsync();
        section.Latencies(PacedBesideRelease);
    }

    private static Func<double, LoadResult> Bidding(Market market, int roundCount)
    {
        var rounds = market.OpenRounds(roundCount);
        return seconds => market.Run(() => market.Bid(rounds), seconds);
    }

    /// <summary>Returns the baseline's top rate.</summary>
    private async Task<double> RatesAsync()
    {
        Bidding(baseline, 100)(Bench.WarmUpSeconds);
        Bidding(ours, 100)(Bench.WarmUpSeconds);

        Report.Header("the platform", "the baseline");
        var baselineTop = 0.0;
        foreach (var rounds in RoundCounts)
        {
            var bidOurs = Bidding(ours, rounds);
            var bidBaseline = Bidding(baseline, rounds);
            var pairs = await Report.RepeatAsync(async () =>
                (
                    Ours: await RateAsync(bench, () => bidOurs(Seconds)),
                    Baseline: await RateAsync(BaselineBench, () => bidBaseline(Seconds))
                )
            );
            Report.Line($"bids/s, {rounds:N0} round(s): {baselineName}", pairs);
            baselineTop = Math.Max(baselineTop, pairs.Max(pair => pair.Baseline));
        }

        return baselineTop;
    }

    // A node's projections must be current again before the other side runs, or their work would be charged to that.
    private async Task<double> RateAsync(Bench? node, Func<LoadResult> run)
    {
        if (node is null)
        {
            return run().PerSecond;
        }

        var watched = await node.WatchLagAsync(run);
        await node.CatchUpAsync();
        if (node == bench)
        {
            _lags.AddRange(watched.Lags);
        }

        return watched.Load.PerSecond;
    }

    private void BesideEmptyRoute()
    {
        var bid = Bidding(ours, 100);
        var live = HttpLoad.Request("GET", "/health/live", "none");
        ours.Run(() => live, Seconds);
        Report.Line(
            "bids/s, 100 rounds: /health/live",
            Report.Repeat(() => (bid(Seconds).PerSecond, ours.Run(() => live, Seconds).PerSecond))
        );
    }

    private void Latencies(double perSecond)
    {
        var rounds = new[] { ours, baseline }.ToDictionary(market => market, market => market.OpenRounds(100));
        double Lone(Market market) =>
            market.Run(() => market.Bid(rounds[market]), Seconds / 2, connections: 1).Percentile(0.5);
        double Paced(Market market) =>
            market.RunAt(perSecond, () => market.Bid(rounds[market]), Seconds).Percentile(0.99);

        Report.Line($"median ms of a lone bid: {baselineName}", Report.Repeat(() => (Lone(ours), Lone(baseline))));
        Report.Line(
            $"p99 ms at {perSecond:N0} bids/s: {baselineName}",
            Report.Repeat(() => (Paced(ours), Paced(baseline)), PacedPairs)
        );
    }
}
