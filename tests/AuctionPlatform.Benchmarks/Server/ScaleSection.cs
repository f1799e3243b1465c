using System.Diagnostics;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>Rounds at the limits: many bidders and goods, a hard partition, and many rounds at once.</summary>
internal static class ScaleSection
{
    private const int OpenRounds = 100_000;
    private const double BackgroundBidsPerSecond = 1_000;
    private const double Seconds = 5;

    public static async Task LargeRoundAsync()
    {
        await using var bench = await Bench.StartAsync();
        var market = await bench.MarketAsync(Limits.BiddersPerRound);
        await PlayAsync(bench, market, Limits.BiddersPerRound / 10);
        var runs = await Report.RepeatAsync(async () =>
            (
                Fewer: await PlayAsync(bench, market, Limits.BiddersPerRound / 10),
                More: await PlayAsync(bench, market, Limits.BiddersPerRound)
            )
        );

        Report.Header("100,000 bidders and goods", "10,000 of each");
        foreach (var work in runs[0].More.Keys)
        {
            Report.Line(work, runs.ConvertAll(run => (run.More[work], run.Fewer[work])));
        }
    }

    public static async Task HardPartitionAsync()
    {
        await using var bench = await Bench.StartAsync();
        var market = await bench.MarketAsync();
        var rounds = market.OpenRounds(100);
        double P99() => market.RunAt(BackgroundBidsPerSecond, () => market.Bid(rounds), Seconds).Percentile(0.99);
        market.Run(() => market.Bid(rounds), 3 * Seconds);

        List<double> settleSeconds = [await SecondsAsync(() => market.Operator.CreateRoundAsync(HardRound(0)))];
        var pairs = await Report.RepeatAsync(async () =>
        {
            var usual = P99();
            var beside = Task.Factory.StartNew(P99, TaskCreationOptions.LongRunning);
            while (!beside.IsCompleted)
            {
                settleSeconds.Add(
                    await SecondsAsync(() => market.Operator.CreateRoundAsync(HardRound(settleSeconds.Count)))
                );
            }

            return (await beside, usual);
        });

        Report.Header("beside hard partitions", "alone");
        Report.Line($"p99 ms at {BackgroundBidsPerSecond:N0} bids/s", pairs);
        Console.WriteLine($"Each hard round took, s: {Report.Text(settleSeconds)}");
    }

    public static async Task ManyRoundsAsync()
    {
        await using var bench = await Bench.StartAsync();
        var market = await bench.MarketAsync();
        var rounds = market.OpenRounds(OpenRounds);
        market.RunEach([.. rounds, .. rounds], round => market.Bid([round]));
        await ShowAsync($"With {OpenRounds:N0} open rounds, two bids in each");

        var closing = market.RunEach(rounds, round =>
            HttpLoad.Request("POST", $"/v1/rounds/{round}/close", Bench.OperatorKey)
        );
        await Task.Delay(TimeSpan.FromSeconds(35));
        await ShowAsync($"35 s after closing them all, at {closing.PerSecond:N0} a second");

        async Task ShowAsync(string moment) =>
            Console.WriteLine(
                $"{moment}: {bench.Node.ResidentBytes / 1e6:N0} MB resident, {await bench.MetricAsync("auction_rounds_in_memory"):N0} rounds in memory"
            );
    }

    private static async Task<Dictionary<string, double>> PlayAsync(Bench bench, Market market, int size)
    {
        var random = new Random(size);
        var round = await market.Operator.CreateRoundAsync(
            new()
            {
                Goods =
                [
                    .. Enumerable.Range(0, size).Select(number => new Good($"good-{number}", random.Next(1, 1_000))),
                ],
            }
        );
        var bundle = Path.GetTempFileName();
        var figures = new Dictionary<string, double>
        {
            ["one bid from each, s"] = market
                .RunEach(market.BidderKeys[..size], key => market.Bid(round.Id, key))
                .Seconds,
            ["close, s"] = await SecondsAsync(() => market.Operator.CloseAsync(round.Id)),
        };
        await bench.CatchUpAsync();
        figures["auction rounds export, s"] = await bench.CommandAsync(
            "rounds",
            "export",
            round.Id,
            "--output",
            bundle
        );
        figures["auction verify, s"] = await bench.CommandAsync(
            "verify",
            bundle,
            "--key",
            await market.Operator.GetLogKeyAsync()
        );
        figures["bundle, MB"] = new FileInfo(bundle).Length / 1e6;
        File.Delete(bundle);
        return figures;
    }

    // Two or three large goods a bundle, and an epsilon that cannot be proved, so the search runs to its step limit.
    private static NewRound HardRound(int seed)
    {
        var random = new Random(seed);
        return new()
        {
            Mechanism = "maximin",
            Epsilon = 0.000001m,
            Goods =
            [
                .. Enumerable
                    .Range(0, 250)
                    .Select(number => new Good($"good-{number}", random.Next(100_000_000, 300_000_000))),
            ],
            Bids = [.. Enumerable.Range(0, 100).Select(number => new Bid($"bidder-{number}", number))],
        };
    }

    private static async Task<double> SecondsAsync(Func<Task> work)
    {
        var clock = Stopwatch.StartNew();
        await work();
        return clock.Elapsed.TotalSeconds;
    }
}
