using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Http.Json;
using System.Net.ServerSentEvents;
using System.Text.Json.Nodes;
using AuctionPlatform.Faults.Rig;

namespace AuctionPlatform.Faults.Neighbours;

/// <summary>The slowest of each of a rival's calls, and what went wrong. Nothing is tried twice.</summary>
internal sealed class RivalReport
{
    private readonly ConcurrentDictionary<string, TimeSpan> _slowest = new();

    public ConcurrentQueue<string> Failures { get; } = new();

    public TimeSpan this[string call] => _slowest.GetValueOrDefault(call);

    public void Note(string call, TimeSpan took) =>
        _slowest.AddOrUpdate(call, took, (_, before) => took > before ? took : before);
}

/// <summary>
/// An honest bidder who bids and follows the feed, while others sign in to bid, and the operator runs instant rounds and
/// opens the page that amends a round.
/// </summary>
internal sealed class Rival(Testbed bed, Api api, Bidder bidder) : IDisposable
{
    public const string Bid = "bid";
    public const string Instant = "instant round";
    public const string Feed = "feed";
    public const string Visit = "way from sign-in to confirmation";
    public const string Amend = "Amend page";

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan PauseOfPeople = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(30);

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false, MaxResponseDrainSize = 0 })
    {
        BaseAddress = bed.Front.Url,
        DefaultRequestHeaders = { Authorization = new("Bearer", bidder.Key) },
    };

    private readonly ConcurrentDictionary<string, TaskCompletionSource> _announced = new();

    /// <summary>Keeps at it while the disturbance lasts.</summary>
    public async Task<RivalReport> RunDuringAsync(Func<Task> disturb)
    {
        var report = new RivalReport();
        var round = await api.OpenAsync($"rival-{Guid.NewGuid():N}");
        using var stop = new CancellationTokenSource();
        using var feed = await OpenFeedAsync(report);
        var listening = ListenAsync(feed, stop.Token);

        using var host = new ConsoleVisit(bed.Front.Url);
        await host.SignInAsync(bed.OperatorKey);

        var disturbance = Task.Run(disturb);
        await Task.WhenAll(
            RepeatAsync(disturbance, () => TimeAsync(report, Bid, () => BidAsTheCommandDoesAsync(round.Id))),
            RepeatAsync(disturbance, () => VisitAsync(report, round.Id), PauseOfPeople),
            RepeatAsync(
                disturbance,
                () => TimeAsync(report, Amend, () => host.ShowAsync($"/rounds/{round.Id}/amend")),
                PauseOfPeople
            ),
            RepeatAsync(disturbance, () => RunInstantRoundAsync(report)),
            RepeatAsync(disturbance, async () => (await OpenFeedAsync(report)).Dispose()),
            disturbance
        );
        await stop.CancelAsync();
        await listening.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return report;
    }

    public void Dispose() => _http.Dispose();

    private static async Task RepeatAsync(Task disturbance, Func<Task> call, TimeSpan? pause = null)
    {
        while (!disturbance.IsCompleted)
        {
            await Task.Delay(pause ?? Pause);
            await call();
        }
    }

    private static async Task TimeAsync(RivalReport report, string name, Func<Task> steps)
    {
        var began = Stopwatch.GetTimestamp();
        try
        {
            await steps().WaitAsync(CallTimeout);
        }
        catch (Exception failure) when (failure is HttpRequestException or TimeoutException)
        {
            report.Failures.Enqueue($"the rival's {name} failed: {failure.Message}");
        }

        report.Note(name, Stopwatch.GetElapsedTime(began));
    }

    private async Task BidAsTheCommandDoesAsync(string round)
    {
        await _http.GetStringAsync($"/v1/rounds/{round}/terms");
        using var reply = await _http.PostAsJsonAsync($"/v1/rounds/{round}/bids", new { amount = "1" });
        reply.EnsureSuccessStatusCode();
        await _http.GetStringAsync($"/v1/rounds/{round}/terms");
    }

    // Each visitor is a bidder that the node has yet to see.
    private async Task VisitAsync(RivalReport report, string round)
    {
        var visitor = await api.RegisterAsync($"visitor-{Guid.NewGuid():N}");
        using var visit = new ConsoleVisit(bed.Front.Url);
        await TimeAsync(report, Visit, async () =>
        {
            await visit.SignInAsync(visitor.Key);
            await visit.BidAsync(round);
        });
    }

    private async Task<bool> SendAsync(RivalReport report, string name, Call call)
    {
        var began = Stopwatch.GetTimestamp();
        var reply = await api.TryAsync(call, CallTimeout);
        report.Note(name, Stopwatch.GetElapsedTime(began));
        if (reply is not { Succeeded: true })
        {
            report.Failures.Enqueue($"the rival's {name} got {reply?.Text ?? "no answer"}");
        }

        return reply is { Succeeded: true };
    }

    // It has enough goods to need a worker's thread.
    private async Task RunInstantRoundAsync(RivalReport report)
    {
        var id = $"instant-{Guid.NewGuid():N}";
        var announced = _announced[id] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        var round = new
        {
            id,
            goods = LargeRounds.Goods(12),
            bids = LargeRounds.Bids(3),
        };
        if (await SendAsync(report, Instant, new(HttpMethod.Post, "/v1/rounds", bed.OperatorKey, round)))
        {
            var settled = Stopwatch.GetTimestamp();
            await announced.Task.WaitAsync(CallTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            report.Note(Feed, Stopwatch.GetElapsedTime(settled));
        }

        _announced.TryRemove(id, out _);
    }

    private async Task<HttpResponseMessage> OpenFeedAsync(RivalReport report)
    {
        var began = Stopwatch.GetTimestamp();
        var feed = await _http.GetAsync("/v1/feed", HttpCompletionOption.ResponseHeadersRead);
        report.Note(Feed, Stopwatch.GetElapsedTime(began));
        if (!feed.IsSuccessStatusCode)
        {
            report.Failures.Enqueue($"the rival's feed got {feed.StatusCode}");
        }

        return feed;
    }

    private async Task ListenAsync(HttpResponseMessage feed, CancellationToken stop)
    {
        await foreach (var item in SseParser.Create(await feed.Content.ReadAsStreamAsync(stop)).EnumerateAsync(stop))
        {
            if (item.EventType == "round.settled")
            {
                _announced.GetValueOrDefault((string)JsonNode.Parse(item.Data)!["round"]!)?.TrySetResult();
            }
        }
    }
}
