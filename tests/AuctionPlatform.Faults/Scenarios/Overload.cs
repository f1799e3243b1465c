using System.Collections.Concurrent;
using System.Diagnostics;
using AuctionPlatform.Faults.Checks;
using AuctionPlatform.Faults.Rig;

namespace AuctionPlatform.Faults.Scenarios;

/// <summary>
/// Offers one node ten times the bids that it can take. A load generator on the same machine cannot outrun a healthy
/// node tenfold, so the node's commits are slowed, as by a failing disk.
/// </summary>
internal sealed class Overload(Testbed bed, Api api, TextWriter output)
{
    private const int Factor = 10;
    private const int Stages = 4;
    private const double MostGrowth = 1.25;
    private const double SlowestMedianRefusalMs = 100;

    private static readonly TimeSpan CommitDelay = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan StageLength = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(30);

    private Bidder[] _bidders = [];
    private Round[] _rounds = [];

    public async Task<IReadOnlyCollection<string>> RunAsync()
    {
        _bidders = await api.RegisterAsync(200);
        _rounds = await Task.WhenAll(Enumerable.Range(0, 19).Select(number => api.OpenAsync($"round-{number}")));
        await OfferAsync("warm-up", perSecond: 500);

        // The node's limit on requests in flight sets what it serves, so any offer well above that finds it.
        bed.Front.Proxy.CommitDelay = CommitDelay;
        var capacity = (await OfferAsync("slow disk", perSecond: 1500)).ServedPerSecond;
        List<Stage> flood = [];
        while (flood.Count < Stages)
        {
            flood.Add(await OfferAsync($"{Factor} times", Factor * capacity));
        }

        bed.Front.Proxy.CommitDelay = TimeSpan.Zero;
        var after = await OfferAsync("afterwards", capacity);
        (bool Holds, string Otherwise)[] promises =
        [
            (flood.All(stage => stage.Failed == 0), "Some requests got neither a receipt nor a 429 or 503."),
            (flood.All(stage => stage.MedianRefusalMs < SlowestMedianRefusalMs), "Refusals were slow."),
            (flood[^1].ResidentBytes < MostGrowth * flood[0].ResidentBytes, "The node's memory kept growing."),
            (after is { Failed: 0, Refused: 0 }, "The node did not recover."),
        ];
        return [.. promises.Where(promise => !promise.Holds).Select(promise => promise.Otherwise)];
    }

    /// <summary>Sends on a fixed schedule, whatever the answers.</summary>
    private async Task<Stage> OfferAsync(string name, double perSecond)
    {
        var answers = new ConcurrentQueue<(Reply? Reply, double Ms)>();
        List<Task> sent = [];
        var clock = Stopwatch.StartNew();
        for (; clock.Elapsed < StageLength; await Task.Delay(1))
        {
            for (var due = clock.Elapsed.TotalSeconds * perSecond; sent.Count < due; )
            {
                sent.Add(BidAsync(sent.Count));
            }
        }

        // Those that still wait will be served too, but not within the stage.
        var servedInStage = answers.Count(answer => answer.Reply is { Succeeded: true });
        var resident = bed.Front.Process.ResidentBytes;
        await Task.WhenAll(sent);
        var refusals = answers
            .Where(answer => answer.Reply is { AsksForRetry: true })
            .Select(answer => answer.Ms)
            .ToList();
        var served = answers.Where(answer => answer.Reply is { Succeeded: true }).ToList();
        var stage = new Stage(
            servedInStage / StageLength.TotalSeconds,
            refusals.Count,
            sent.Count - served.Count - refusals.Count,
            Percentile.Of(refusals, 50),
            resident
        );
        await output.WriteLineAsync(
            $"{name, -11} offered {sent.Count / StageLength.TotalSeconds, 5:F0}/s, served {stage.ServedPerSecond, 4:F0}/s, refused {stage.Refused, 6}, failed {stage.Failed}, "
                + $"memory {resident >> 20} MB"
                + (
                    refusals.Count == 0
                        ? ""
                        : $"; refusals took {stage.MedianRefusalMs:F1} ms (median), {Percentile.Of(refusals, 99):F0} ms (p99)"
                )
        );
        return stage;

        async Task BidAsync(int number)
        {
            var began = clock.Elapsed;
            var reply = await api.TryAsync(
                Api.Bid(_rounds[number % _rounds.Length].Id, _bidders[number % _bidders.Length], "1"),
                CallTimeout
            );
            answers.Enqueue(
                (reply is null ? null : reply with { Text = "" }, (clock.Elapsed - began).TotalMilliseconds)
            );
        }
    }

    private sealed record Stage(
        double ServedPerSecond,
        int Refused,
        int Failed,
        double MedianRefusalMs,
        long ResidentBytes
    );
}
