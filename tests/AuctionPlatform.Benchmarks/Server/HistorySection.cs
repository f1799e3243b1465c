using System.Diagnostics;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server;
using Microsoft.Extensions.Logging.Abstractions;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>What a long history costs. Every bid in it stands and wins an award, which is the most work an entry can make.</summary>
internal static class HistorySection
{
    private const int BidsPerRound = 96;
    private const int EntriesPerRound = BidsPerRound + 4;
    private const int Entries = 1_000_000;
    private const int Queries = 200;

    public static async Task RunAsync()
    {
        await using var bench = await Bench.StartAsync();
        await using var database = ServerDatabase.Connect(
            bench.Database,
            MasterKey.Parse(Bench.MasterKey),
            NullLoggerFactory.Instance
        );
        var market = await bench.MarketAsync();
        var tenth = await GrowAndMeasureAsync(bench, database, market, Entries / 10);
        var whole = await GrowAndMeasureAsync(bench, database, market, Entries - (Entries / 10));

        Report.Header($"{Entries:N0} entries", $"{Entries / 10:N0} entries");
        foreach (var work in whole[0].Keys)
        {
            Report.Line(work, [.. whole.Zip(tenth, (more, fewer) => (more[work], fewer[work]))]);
        }
    }

    private static async Task<List<Dictionary<string, double>>> GrowAndMeasureAsync(
        Bench bench,
        Database database,
        Market market,
        int entries
    )
    {
        market.Run(
            () => market.InstantRound(BidsPerRound),
            double.MaxValue,
            connections: 16,
            count: entries / EntriesPerRound
        );
        await bench.CatchUpAsync();

        // Otherwise autovacuum would run beside whichever figure came first.
        await using (var vacuum = database.Source.CreateCommand("vacuum analyze"))
        {
            await vacuum.ExecuteNonQueryAsync();
        }

        double Query(string path, string key) =>
            market
                .Run(() => HttpLoad.Request("GET", path, key), double.MaxValue, connections: 1, count: Queries)
                .Percentile(0.5);
        return await Report.RepeatAsync(async () =>
            new Dictionary<string, double>
            {
                ["auction rounds replay --all, s"] = await bench.CommandAsync("rounds", "replay", "--all"),
                ["newest 20 rounds, ms"] = Query("/v1/rounds?order=newest&limit=20", market.BidderKeys[0]),
                ["open rounds, ms"] = Query("/v1/rounds?status=open", Bench.OperatorKey),
                ["statement of 20 lines, ms"] = Query(
                    "/v1/bidders/bidder-0/statement?order=newest&limit=20",
                    market.BidderKeys[0]
                ),
                ["overdue sweep, ms"] = await SweepAsync(new(database)),
                ["node's resident memory, MB"] = bench.Node.ResidentBytes / 1e6,
                ["auction rebuild, s"] = await bench.CommandAsync("rebuild"),
            }
        );
    }

    private static async Task<double> SweepAsync(Alarms alarms)
    {
        var clock = Stopwatch.StartNew();
        for (var count = 0; count < Queries; count++)
        {
            await alarms.TakeDueAsync(DateTimeOffset.UtcNow, DateTimeOffset.UtcNow, NodeLimits.RoundsWaking);
        }

        return clock.Elapsed.TotalMilliseconds / Queries;
    }
}
