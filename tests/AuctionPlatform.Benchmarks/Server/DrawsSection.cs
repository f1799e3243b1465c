using System.Globalization;
using System.Text;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>Draws among 200 standing bids, with 20 candidates and 3 slots, and a long-lived series against a new one.</summary>
internal sealed class DrawsSection(Bench bench, Market market)
{
    private const int StandingBids = 200;
    private const int Candidates = 20;
    private const double LongSeconds = 120;
    private const double Seconds = 4;
    private const int ChangesPastASummary = 1_000;
    private const int BidChanges = 100_000;
    private const int Restarts = 5;

    private const string Size = """
        select sum(pg_total_relation_size(oid))::float8 from pg_class where relnamespace = 'auction'::regnamespace and relkind = 'r'
        """;

    private readonly Random _random = new(1);
    private readonly int[] _bidders = [.. Enumerable.Range(0, StandingBids)];

    public static async Task RunAsync()
    {
        await using var bench = await Bench.StartAsync();
        await new DrawsSection(bench, await bench.MarketAsync(StandingBids)).MeasureAsync();
    }

    public static async Task LongSeriesAsync()
    {
        await using var bench = await Bench.StartAsync("--bidder-rate", "0");
        await new DrawsSection(bench, await bench.MarketAsync(StandingBids)).MeasureWakingAsync();
    }

    private async Task MeasureAsync()
    {
        await CreateAsync("search");
        var textbook = await bench.TextbookAsync();
        double Baseline() => textbook.Run(() => textbook.InstantRound(Candidates), Seconds).PerSecond;
        Baseline();
        Baseline();
        var made = market.Run(() => Draw("search", hasOwnId: true), Bench.WarmUpSeconds).Milliseconds.Count;

        var first = Baseline();
        var memory = bench.Node.ResidentBytes / 1e6;
        var top = await StoreAsync(() => market.Run(() => Draw("search", hasOwnId: true), LongSeconds));
        var grown = bench.Node.ResidentBytes / 1e6;
        var unnamed = await StoreAsync(() => market.Run(() => Draw("search", hasOwnId: false), 3 * Seconds));
        double[] baselines = [first, Baseline(), Baseline()];

        Report.Header("draws", "the textbook's instant rounds");
        Report.Line(
            $"a second for {LongSeconds} s, with own ids",
            [.. baselines.Select(baseline => (top.Load.PerSecond, baseline))]
        );
        Report.Line(
            "a second, with the node's ids",
            [.. baselines.Select(baseline => (unnamed.Load.PerSecond, baseline))]
        );
        Console.WriteLine($"Projection lag meanwhile, s: {Report.Text(top.Lags)}");
        Console.WriteLine(
            $"The node's memory before and after {top.Load.Milliseconds.Count:N0} draws, MB: {memory:N0}, {grown:N0}"
        );

        // Before any bid in a round, so that the audit has only draws to read.
        made += top.Load.Milliseconds.Count + unnamed.Load.Milliseconds.Count;
        var audit = await bench.MeasureAsync("audit", "--log-key", await market.Operator.GetLogKeyAsync());
        Report.Header("audited", "made");
        Report.Line("draws a second", [(made / audit.Seconds, top.Load.PerSecond)]);
        Console.WriteLine($"The audit's peak of memory, MB: {audit.Megabytes:N0}");

        var rate = top.Load.PerSecond / 5;
        var paced = await StoreAsync(() => market.RunAt(rate, () => Draw("search", hasOwnId: true), 2 * Seconds));
        Console.WriteLine(
            $"Bytes stored for a draw: {top.Bytes:N0} with its own id, {unnamed.Bytes:N0} with the node's, and {paced.Bytes:N0} with its own at a fifth of the rate"
        );

        var rounds = market.OpenRounds(100);
        market.Run(() => market.Bid(rounds), Seconds);
        double Slowest(Func<string> request) => market.RunAt(rate, request, Seconds).Percentile(0.99);
        Report.Header("a draw", "a bid");
        Report.Line(
            $"p99 ms at {rate:N0} a second",
            Report.Repeat(() => (Slowest(() => Draw("search", hasOwnId: true)), Slowest(() => market.Bid(rounds))))
        );
    }

    private async Task MeasureWakingAsync()
    {
        string[] warmers = [.. Enumerable.Range(0, 20).Select(number => $"warmer-{number}")];
        foreach (var series in (string[])["long", "short", .. warmers])
        {
            await CreateAsync(series);
        }

        // Both logs end equally far past a summary.
        ChangeBids("long", BidChanges);

        // The code that reads a summary must be compiled beforehand too.
        ChangeBids(warmers[0], ChangesPastASummary);
        var draws = market.Run(() => Draw("long", hasOwnId: false), 5 * Seconds).Milliseconds.Count;
        List<(double, double)> wakings = [];
        while (wakings.Count < Restarts)
        {
            await bench.RestartAsync();
            var restarted = await bench.MarketAsync(bidders: 0);

            // Other series pay for compiling the code, and the two take turns to go first.
            restarted.RunEach(warmers, series => Draw(series, hasOwnId: false), connections: 1);
            string[] order = wakings.Count % 2 == 0 ? ["long", "short"] : ["short", "long"];
            var times = order.ToDictionary(
                series => series,
                series => restarted.RunEach([series], one => Draw(one, hasOwnId: false), connections: 1).Percentile(0.5)
            );
            wakings.Add((times["long"], times["short"]));
        }

        Report.Header($"{BidChanges:N0} changes, {draws:N0} draws", "a new series");
        Report.Line("ms of the first draw after a restart", wakings);
    }

    private void ChangeBids(string series, int count) =>
        market.Run(() => Bid(series, market.BidderKeys[_random.Next(StandingBids)]), double.MaxValue, count: count);

    private async Task CreateAsync(string series)
    {
        await market.Operator.CreateSeriesAsync(
            new()
            {
                Id = series,
                Mechanism = Auctioneer.PositionsMechanism,
                Billing = BillingBasis.Delivery,
                Currency = "EUR",
                Unit = "click",
                Reserve = 0.1m,
                Goods = [new("first", 0.12m), new("second", 0.06m), new("third", 0.03m)],
            }
        );
        market.RunEach(market.BidderKeys, key => Bid(series, key));
    }

    /// <summary>Runs a load, and counts what it adds to every table and index once the read models have it.</summary>
    private async Task<(LoadResult Load, List<double> Lags, double Bytes)> StoreAsync(Func<LoadResult> run)
    {
        var before = await bench.QueryAsync<double>(Size);
        var (load, lags) = await bench.WatchLagAsync(run);
        await bench.CatchUpAsync();
        await market.Operator.GetLedgerCheckpointAsync();
        return (load, lags, (await bench.QueryAsync<double>(Size) - before) / load.Milliseconds.Count);
    }

    private string Bid(string series, string key) =>
        HttpLoad.Request(
            "POST",
            $"/v1/series/{series}/bids",
            key,
            $$$"""{"amount":"{{{_random.Next(1, 3)}}}.{{{_random.Next(100):00}}}","budget":{"amount":"500","per":"day"}}"""
        );

    private string Draw(string series, bool hasOwnId)
    {
        var body = new StringBuilder(
            hasOwnId ? $$"""{"id":"{{Guid.CreateVersion7():N}}","candidates":[""" : """{"candidates":["""
        );
        for (var place = 0; place < Candidates; place++)
        {
            var other = _random.Next(place, StandingBids);
            (_bidders[place], _bidders[other]) = (_bidders[other], _bidders[place]);
            body.Append(
                CultureInfo.InvariantCulture,
                $$"""{"bidder":"bidder-{{_bidders[place]}}","quality":"0.{{_random.Next(10, 100)}}"},"""
            );
        }

        body.Length--;
        return HttpLoad.Request("POST", $"/v1/series/{series}/rounds", Bench.OperatorKey, body.Append("]}").ToString());
    }
}
