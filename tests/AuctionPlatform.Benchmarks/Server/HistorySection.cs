using System.Diagnostics;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;
using Marten;
using Microsoft.Extensions.Logging.Abstractions;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>What a long history costs. Every bid in it stands and wins an award, which is the most work an event can make.</summary>
internal static class HistorySection
{
    private const int BidsPerRound = 96;
    private const int EventsPerRound = BidsPerRound + 4;
    private const int Events = 1_000_000;
    private const int ReadPageEvents = 5_000;
    private const int Queries = 200;

    public static async Task RunAsync()
    {
        await using var bench = await Bench.StartAsync();
        await using var database = new Database(
            bench.Database,
            MasterKey.Parse(Bench.MasterKey),
            NullLoggerFactory.Instance
        );
        var market = await bench.MarketAsync();
        var tenth = await GrowAndMeasureAsync(bench, database, market, Events / 10);
        var whole = await GrowAndMeasureAsync(bench, database, market, Events - (Events / 10));

        Report.Header($"{Events:N0} events", "reading them through Marten");
        Report.Line(
            "auction rebuild, s",
            whole.ConvertAll(run => (run["auction rebuild, s"], run["reading through Marten, s"]))
        );
        Report.Line(
            "auction rounds replay --all, s",
            whole.ConvertAll(run => (run["auction rounds replay --all, s"], run["reading through Marten, s"]))
        );
        Report.Header($"{Events:N0} events", $"{Events / 10:N0} events");
        foreach (var work in whole[0].Keys)
        {
            Report.Line(work, [.. whole.Zip(tenth, (more, fewer) => (more[work], fewer[work]))]);
        }
    }

    private static async Task<List<Dictionary<string, double>>> GrowAndMeasureAsync(
        Bench bench,
        Database database,
        Market market,
        int events
    )
    {
        market.Run(
            () => market.InstantRound(BidsPerRound),
            double.MaxValue,
            connections: 16,
            count: events / EventsPerRound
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
                ["reading through Marten, s"] = await ReadAllAsync(database),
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

    private static async Task<double> ReadAllAsync(Database database)
    {
        var clock = Stopwatch.StartNew();
        await using var session = database.Marten.QuerySession();
        for (long? after = 0; after is { } floor; )
        {
            var page = await session
                .Events.QueryAllRawEvents()
                .Where(row => row.Sequence > floor)
                .OrderBy(row => row.Sequence)
                .Take(ReadPageEvents)
                .ToListAsync();
            after = page.Count > 0 ? page[^1].Sequence : null;
        }

        return clock.Elapsed.TotalSeconds;
    }

    private static async Task<double> SweepAsync(Alarms alarms)
    {
        var clock = Stopwatch.StartNew();
        for (var count = 0; count < Queries; count++)
        {
            await alarms.TakeDueAsync(DateTimeOffset.UtcNow, DateTimeOffset.UtcNow, Capacity.RoundsWaking);
        }

        return clock.Elapsed.TotalMilliseconds / Queries;
    }
}
