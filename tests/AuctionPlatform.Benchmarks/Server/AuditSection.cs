using AuctionPlatform.Testing;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>
/// <c>auction audit</c> beside <c>rounds replay --all</c>, as the history grows, and of one day more.
/// </summary>
internal static class AuditSection
{
    private const int Rounds = 50_000;
    private const int RoundsInDay = 500;
    private const int BidsPerRound = 10;

    public static async Task RunAsync()
    {
        await using var bench = await Bench.StartAsync();
        var market = await bench.MarketAsync();
        string[] audit = ["audit", "--log-key", await market.Operator.GetLogKeyAsync()];

        await GrowAsync(bench, market, Rounds / 10);
        await bench.CommandAsync(audit);
        var tenth = await Report.RepeatAsync(() => bench.MeasureAsync(audit));
        await GrowAsync(bench, market, Rounds - (Rounds / 10));
        var whole = await Report.RepeatAsync(async () =>
            (Audit: await bench.MeasureAsync(audit), Replay: await bench.MeasureAsync("rounds", "replay", "--all"))
        );

        Report.Header("auction audit", "rounds replay --all");
        Report.Line("rounds/s", whole.ConvertAll(run => (Rounds / run.Audit.Seconds, Rounds / run.Replay.Seconds)));
        Report.Header($"{Rounds:N0} rounds", $"{Rounds / 10:N0} rounds");
        Report.Line("audit, s", [.. whole.Zip(tenth, (more, fewer) => (more.Audit.Seconds, fewer.Seconds))]);
        Report.Line("audit, peak MB", [.. whole.Zip(tenth, (more, fewer) => (more.Audit.Megabytes, fewer.Megabytes))]);
        await OneDayAsync(bench, market, audit);
    }

    private static async Task OneDayAsync(Bench bench, Market market, string[] audit)
    {
        using var files = new Scratch();
        string[] withState = [.. audit, "--state", files.PathOf("audit.state")];
        var all = await CountRequestsAsync(bench, withState);
        var days = await Report.RepeatAsync(async () =>
        {
            await GrowAsync(bench, market, RoundsInDay);
            return await CountRequestsAsync(bench, withState);
        });

        Report.Header($"{RoundsInDay:N0} new rounds, with --state", $"all {Rounds:N0}");
        Report.Line("requests", days.ConvertAll(day => (day.Requests, all.Requests)));
        Report.Line("audit, s", days.ConvertAll(day => (day.Seconds, all.Seconds)));
    }

    private static async Task<(double Requests, double Seconds)> CountRequestsAsync(Bench bench, string[] command)
    {
        const string Requests = "http_server_request_duration_seconds_count";
        var before = await bench.MetricAsync(Requests);
        var seconds = await bench.CommandAsync(command);
        return (await bench.MetricAsync(Requests) - before, seconds);
    }

    private static async Task GrowAsync(Bench bench, Market market, int rounds)
    {
        market.Run(() => market.InstantRound(BidsPerRound), double.MaxValue, connections: 16, count: rounds);
        await bench.CatchUpAsync();

        // Otherwise autovacuum would run beside whichever figure came first.
        await bench.ExecuteAsync("vacuum analyze");
    }
}
