using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using AuctionPlatform.Faults.Rig;

namespace AuctionPlatform.Faults.Neighbours;

/// <summary>
/// Floods each route and page in turn, as a crowd of bidders, as one greedy bidder and with no key, against rounds at the
/// limits. Meanwhile each of a rival's errands must take under a second, and nothing may give 500.
/// </summary>
internal sealed class NeighboursRun(Testbed bed, Api api, TimeSpan stageLength, TextWriter output)
{
    private const int Connections = 100;
    private const int MostLogLines = 200;

    private static readonly TimeSpan Slowest = TimeSpan.FromSeconds(1);
    private static readonly string[] Calls = [Rival.Bid, Rival.Visit, Rival.Amend, Rival.Instant, Rival.Feed];

    private readonly List<string> _violations = [];
    private readonly ConcurrentDictionary<int, int> _statuses = new();
    private Crowd? _crowd;

    public static Task<Testbed> StartNodeAsync(string logFolder)
    {
        // The node inherits it. This process has its heap already.
        Environment.SetEnvironmentVariable("DOTNET_GCHeapHardLimit", "0x80000000");
        return Testbed.StartSingleNodeAsync(logFolder);
    }

    /// <summary>Runs the stages whose names hold one of these texts, or with none every stage.</summary>
    public async Task<IReadOnlyCollection<string>> RunAsync(string[] only)
    {
        var routes = await Router.ListAsync();
        var document = (await api.AsOperatorAsync(HttpMethod.Get, "/openapi/v1.json")).Json;
        using var rival = new Rival(bed, api, (await api.RegisterAsync(1))[0]);
        await LargeRounds.CreateAsync(api, bed.OperatorKey);

        // The first calls compile the code that they run.
        await rival.RunDuringAsync(() => Task.Delay(Slowest));
        var stages = Stages(routes, document)
            .Where(stage => only.Length == 0 || only.Any(stage.Name.Contains))
            .ToList();
        await output.WriteLineAsync(
            $"{routes.Count} routes and pages, {stages.Count} stages. The rival's slowest calls, in ms:"
        );
        await output.WriteLineAsync($"{"", -44}   bid visit amend inst.  feed  commits    MB  the crowd's statuses");
        foreach (var stage in stages)
        {
            await RunAsync(stage, rival);
        }

        _crowd?.Dispose();
        var logged = bed.Front.Process.Output.Count(character => character == '\n');
        if (logged > MostLogLines)
        {
            _violations.Add($"The crowd made the node write {logged} lines of log.");
        }

        return _violations;
    }

    private IEnumerable<Stage> Stages(List<Route> routes, JsonNode document)
    {
        yield return new("nobody", async (_, stop) =>
            await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing)
        );
        foreach (var route in routes)
        {
            yield return new($"{route}", (crowds, stop) => FloodAsync(crowds, [route], Connections, stop))
            {
                EndsKeys = EndsKeys(route),
            };
        }

        var lasting = routes.FindAll(route => !EndsKeys(route));
        yield return new(
            "all routes at once",
            (crowds, stop) => FloodAsync(crowds, lasting, 3 * Connections, stop),
            Lengths: 5
        );
        yield return new(
            "200 slow downloads of 100,000 goods",
            (crowds, stop) =>
                crowds.Many.EachAsync(
                    one => one.GetAsync("/v1/rounds/most-goods", Crowd.Connections, stop),
                    allSlow: true
                ),
            Lengths: 5
        );
        yield return new(
            "200 poll lists that lag",
            (crowds, stop) =>
                Task.WhenAll(
                    crowds.Many.EachAsync(one => one.GetAsync("/v1/rounds?mine=true", Crowd.Connections, stop)),
                    KeepLaggingAsync(stop)
                ),
            Lengths: 2
        );
        yield return new("1,030 unfinished bodies", (crowds, stop) =>
            Task.WhenAll(
                crowds.Keyless.HoldAsync("/sign-in", 1_030, stop),
                crowds.Bidder.HoldAsync("/v1/rounds/hard/bids", 1_030, stop)
            )
        );
        yield return new("1,000 feeds", (crowds, stop) =>
            crowds.Bidder.FloodAsync([new("GET", "/v1/feed")], document, 1_000, stop)
        );

        var spaces = new byte[17 << 20];
        Array.Fill(spaces, (byte)' ');
        yield return new("80 chunked bids of 17 MB", (crowds, stop) =>
            crowds.Bidder.PostAsync("/v1/rounds/hard/bids", spaces, 80, stop)
        );
        yield return new("operator: 80 chunked solves of 17 MB", (crowds, stop) =>
            crowds.Operator.PostAsync("/v1/solve", spaces, 80, stop)
        );

        var hard = LargeRounds.Hard();
        hard["bids"] = LargeRounds.Bids(13);
        var solve = JsonSerializer.SerializeToUtf8Bytes(hard);
        yield return new("operator: 280 hard solves", (crowds, stop) =>
            crowds.Operator.PostAsync("/v1/solve", solve, 280, stop)
        );

        var instant = JsonSerializer.SerializeToUtf8Bytes(LargeRounds.MostBids("one-more"));
        yield return new(
            "operator: an instant round of 100,000 bids",
            (crowds, stop) => crowds.Operator.PostAsync("/v1/rounds", instant, 1, stop),
            Lengths: 8
        );

        Task FloodAsync(Crowds crowds, List<Route> some, int connections, CancellationToken stop) =>
            Task.WhenAll(
                crowds.Many.EachAsync(one => one.FloodAsync(some, document, Crowd.Connections, stop)),
                crowds.Bidder.FloodAsync(some, document, connections, stop),
                crowds.Keyless.FloodAsync(some, document, connections, stop)
            );
    }

    // It would end a flooder's key or its cookie, and with that the flood.
    private static bool EndsKeys(Route route) =>
        route.Pattern == "/sign-out" || route.Pattern.EndsWith("/bidders/{id}/key", StringComparison.Ordinal);

    // Each stall is short enough for the feed to be held to its second.
    private async Task KeepLaggingAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            await bed.StallReadModelsAsync(Slowest / 2);
            await Task.Delay(Slowest / 10, CancellationToken.None);
        }
    }

    private async Task RunAsync(Stage stage, Rival rival)
    {
        var (id, key) = await api.RegisterAsync($"greedy-{Guid.NewGuid():N}");
        _statuses.Clear();
        _crowd ??= await Crowd.GatherAsync(bed.Front.Url, api, _statuses);
        using var bidder = new Flooder(bed.Front.Url, id, key, _statuses);
        using var keyless = new Flooder(bed.Front.Url, null, null, _statuses);

        // Not the rival's operator, since a caller's requests do wait behind its own.
        var other = await api.AsOperatorAsync(HttpMethod.Post, "/v1/operators", new { id });
        using var host = new Flooder(bed.Front.Url, null, (string)other.Json["key"]!, _statuses);
        await Task.WhenAll(bidder.VisitAsync(), keyless.VisitAsync());

        var commitsBefore = await CommitsAsync();
        var report = await rival.RunDuringAsync(async () =>
        {
            using var stop = new CancellationTokenSource(stageLength * stage.Lengths);
            await stage.Disturb(new(_crowd, bidder, keyless, host), stop.Token);
        });
        if (stage.EndsKeys)
        {
            _crowd.Dispose();
            _crowd = null;
        }

        var slowest = string.Concat(Calls.Select(call => $"{report[call].TotalMilliseconds, 6:F0}"));
        var answers = string.Join(
            ' ',
            _statuses.OrderBy(status => status.Key).Select(status => $"{status.Key}×{status.Value}")
        );
        var commits = await CommitsAsync() - commitsBefore;
        await output.WriteLineAsync(
            $"{stage.Name, -44}{slowest} {commits, 8} {bed.Front.Process.ResidentBytes >> 20, 5}  {answers}"
        );

        var slow = Calls.Where(call => report[call] >= Slowest);
        List<string> faults =
        [
            .. report.Failures.Distinct(),
            .. slow.Select(call => $"the rival's {call} took {report[call].TotalSeconds:F1} s"),
        ];
        if (_statuses.ContainsKey(500))
        {
            faults.Add("the node answered 500");
        }

        _violations.AddRange(faults.Select(fault => $"{stage.Name}: {fault}."));
    }

    // PostgreSQL adds a connection's commits to this count a second or more late, so it is rough.
    private Task<long> CommitsAsync() =>
        bed.QueryAsync<long>("select xact_commit from pg_stat_database where datname = current_database()");

    private sealed record Crowds(Crowd Many, Flooder Bidder, Flooder Keyless, Flooder Operator);

    private sealed record Stage(string Name, Func<Crowds, CancellationToken, Task> Disturb, int Lengths = 1)
    {
        public bool EndsKeys { get; init; }
    }
}
