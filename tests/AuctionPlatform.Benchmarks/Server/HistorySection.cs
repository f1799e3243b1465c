using System.Diagnostics;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server;
using Microsoft.Extensions.Logging.Abstractions;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>What ten times the history costs. Every bid in it stands and wins an award.</summary>
internal static class HistorySection
{
    private const int Rounds = 500_000;
    private const int BidsPerRound = 10;
    private const int OpenRounds = 100;
    private const int RareRounds = 20;
    private const int Queries = 30;

    private const int ReplayedRounds = 10_000;
    private const int BidsPerReplayedRound = 96;

    public static async Task RunAsync()
    {
        await using var bench = await Bench.StartAsync();
        var market = await bench.MarketAsync();
        var rare = await RareBidderAsync(market);
        var rounds = (int)(Rounds * Report.Scale);
        var open = (int)Math.Ceiling(OpenRounds * Report.Scale / 10);

        await GrowAsync(bench, market, rounds / 10, open);
        var tenth = await MeasureAsync(bench, market, rare);
        await GrowAsync(bench, market, rounds - (rounds / 10), 9 * open);
        var whole = await MeasureAsync(bench, market, rare);

        Report.Header($"{rounds:N0} rounds", $"{rounds / 10:N0} rounds");
        foreach (var (work, figures) in whole)
        {
            Report.Line(work, [.. figures.Zip(tenth[work])]);
        }
    }

    public static async Task ReplayAsync()
    {
        await using var bench = await Bench.StartAsync();
        var market = await bench.MarketAsync();
        var tenth = await GrowAndReplayAsync(ReplayedRounds / 10);
        var whole = await GrowAndReplayAsync(ReplayedRounds - (ReplayedRounds / 10));
        Report.Header($"{ReplayedRounds:N0} rounds", $"{ReplayedRounds / 10:N0} rounds");
        Report.Line("auction rounds replay --all, s", [.. whole.Zip(tenth)]);

        async Task<List<double>> GrowAndReplayAsync(int rounds)
        {
            market.Run(() => market.InstantRound(BidsPerReplayedRound), double.MaxValue, connections: 16, rounds);
            await bench.CatchUpAsync();
            return await Report.RepeatAsync(() => bench.CommandAsync("rounds", "replay", "--all"));
        }
    }

    /// <summary>The key of a bidder whose own history stays as it is: some settled rounds, and some open ones.</summary>
    private static async Task<string> RareBidderAsync(Market market)
    {
        var key = (await market.Operator.CreateBidderAsync("rare")).Key!;
        var rounds = market.OpenRounds(RareRounds);
        market.RunEach(rounds, round => market.Bid(round, key));
        foreach (var round in rounds[..(RareRounds / 2)])
        {
            await market.Operator.CloseAsync(round);
        }

        return key;
    }

    private static async Task GrowAsync(Bench bench, Market market, int settled, int open)
    {
        var bids = market.OpenRounds(open).SelectMany(_ => market.BidderKeys, (round, key) => (round, key)).ToList();
        market.RunEach(bids, bid => market.Bid(bid.round, bid.key));
        market.Run(() => market.InstantRound(BidsPerRound), double.MaxValue, count: settled);
        await bench.CatchUpAsync();

        // Otherwise autovacuum would run beside whichever figure came first.
        await bench.ExecuteAsync("vacuum analyze");
    }

    private static async Task<OrderedDictionary<string, List<double>>> MeasureAsync(
        Bench bench,
        Market market,
        string rare
    )
    {
        var today = DateTime.UtcNow.Date;
        var month = $"from={today.AddDays(-29):O}&to={today.AddDays(1):O}";
        var usual = market.BidderKeys[0];
        var figures = new OrderedDictionary<string, List<double>>
        {
            ["a month's charges and totals, ms"] = Query($"/v1/charges?{month}", Bench.OperatorKey),
            ["a month's bills and totals, ms"] = Query($"/v1/bills?{month}", Bench.OperatorKey),
            ["a usual bidder's charges, ms"] = Query($"/v1/charges?{month}", usual),
            ["a rare bidder's charges, ms"] = Query($"/v1/charges?{month}", rare),
            ["a usual bidder's mine=true, ms"] = Query("/v1/rounds?mine=true&order=newest&limit=20", usual),
            ["a rare bidder's mine=true, ms"] = Query("/v1/rounds?mine=true&order=newest&limit=20", rare),
            ["a search for a bidder, ms"] = Query("/v1/bidders?search=rare", Bench.OperatorKey),
            ["newest 20 rounds, ms"] = Query("/v1/rounds?order=newest&limit=20", usual),
            ["20 open rounds, ms"] = Query("/v1/rounds?status=open&limit=20", Bench.OperatorKey),
            ["statement of 20 lines, ms"] = Query("/v1/bidders/bidder-0/statement?order=newest&limit=20", usual),
            ["overdue sweep, ms"] = await Report.RepeatAsync(() => SweepAsync(bench)),
            ["node's resident memory, MB"] = [bench.Node.ResidentBytes / 1e6],
        };

        var rebuild = bench.CommandAsync("rebuild");
        figures["slowest list during a rebuild, ms"] = [await SlowestListAsync(market, rebuild)];
        figures["auction rebuild, s"] = [await rebuild];

        var backup = Path.GetTempFileName();
        try
        {
            figures["auction backup, s"] = [await bench.CommandAsync("backup", backup)];
            var empty = await bench.CreateDatabaseAsync();
            figures["auction restore, s"] = [await bench.CommandAsync("restore", backup, "--database", empty)];
        }
        finally
        {
            File.Delete(backup);
        }

        return figures;

        List<double> Query(string path, string key) =>
            Report.Repeat(() =>
                market
                    .Run(() => HttpLoad.Request("GET", path, key), double.MaxValue, connections: 1, Queries)
                    .Percentile(0.5)
            );
    }

    /// <summary>Creates a round twice a second, and requires the next list to have it.</summary>
    private static async Task<double> SlowestListAsync(Market market, Task rebuild)
    {
        var slowest = 0.0;
        var client = market.Operator;
        while (await Task.WhenAny(rebuild, Task.Delay(500)) != rebuild)
        {
            var round = await client.CreateRoundAsync(
                new()
                {
                    Title = "meanwhile",
                    Goods = [new("g", 1)],
                    Bids = [new("late", 1)],
                }
            );
            var clock = Stopwatch.StartNew();
            var statement = await client.GetStatementAsync("late", limit: 1_000);
            slowest = Math.Max(slowest, clock.Elapsed.TotalMilliseconds);
            if (statement.Stale || statement.Items[^1].Round != round.Id)
            {
                throw new InvalidOperationException("A list was stale during the rebuild.");
            }
        }

        return slowest;
    }

    private static async Task<double> SweepAsync(Bench bench)
    {
        var key = MasterKey.Parse(Bench.MasterKey);
        await using var database = ServerDatabase.Connect(bench.Database, key, NullLoggerFactory.Instance);
        var alarms = new Alarms(database);
        List<double> milliseconds = [];
        while (milliseconds.Count < Queries)
        {
            var clock = Stopwatch.StartNew();
            await alarms.TakeDueAsync(DateTimeOffset.UtcNow, DateTimeOffset.UtcNow, NodeLimits.RoundsWaking);
            milliseconds.Add(clock.Elapsed.TotalMilliseconds);
        }

        return milliseconds.Order().ElementAt(Queries / 2);
    }
}
