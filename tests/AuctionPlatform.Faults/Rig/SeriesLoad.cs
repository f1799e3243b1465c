using System.Text.Json.Nodes;
using AuctionPlatform.Faults.Checks;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Rig;

/// <summary>
/// Runs a series throughout a run: it opens a round every few seconds, its bidders change their bids and raise their
/// budgets, and shops draw and report clicks, each until it is answered.
/// </summary>
internal sealed class SeriesLoad : IAsyncDisposable
{
    public const string Id = "searches";
    public const int OpeningSeconds = 3;

    private const int Shops = 3;
    private const int Advertisers = 4;
    private const string Path = $"/v1/series/{Id}";

    // Short, so that attempts which were given up race with their repeats.
    private static readonly TimeSpan AttemptTimeout = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource _abort = new();
    private readonly SeriesHistory _history = new();
    private readonly Api _api;
    private readonly string _key;
    private readonly Task _running;
    private volatile bool _finishing;

    private SeriesLoad(Api api, string key, Bidder[] bidders, int seed)
    {
        (_api, _key) = (api, key);
        _running = Task.WhenAll([
            .. bidders.Select((bidder, place) => KeepBiddingAsync(bidder, new(seed + place))),
            .. Enumerable.Range(0, Shops).Select(shop => KeepDrawingAsync(shop, bidders, new(seed - shop))),
        ]);
    }

    public string Summary => _history.Summary;

    public static async Task<SeriesLoad> StartAsync(Testbed bed, Api api, Bidder[] bidders, int seed)
    {
        var series = new
        {
            id = Id,
            mechanism = "positions",
            billing = "delivery",
            reserve = "0.11",
            goods = new[] { new { id = "top", weight = "0.2" }, new { id = "side", weight = "0.1" } },

            // Long enough for the fastest clock, and short enough that some faults make it skip an opening.
            schedule = new
            {
                cron = $"*/{OpeningSeconds} * * * * *",
                openSeconds = OpeningSeconds + (int)bed.Skew.TotalSeconds,
            },
        };
        _ = (await api.AsOperatorAsync(HttpMethod.Post, "/v1/series", series)).Json;
        return new(api, bed.OperatorKey, bidders[..Advertisers], seed);
    }

    /// <summary>Ends the series, and returns the broken promises.</summary>
    public async Task<List<string>> CheckAsync()
    {
        _finishing = true;
        await _running.WaitAsync(Wait.Timeout);
        _ = (await _api.AsOperatorAsync(HttpMethod.Post, $"{Path}/end")).Json;
        return await _history.CheckAsync(_api);
    }

    public async ValueTask DisposeAsync()
    {
        await _abort.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _abort.Dispose();
    }

    // A budget grows by less than its clicks would cost, so it keeps running out.
    private async Task KeepBiddingAsync(Bidder bidder, Random random)
    {
        var budget = 0m;
        for (var number = 0; !_finishing; number++)
        {
            budget += random.Next(20, 120) / 100m;
            var bid = new { amount = random.Next(20, 99) / 100m, budget = new { amount = budget, per = "month" } };
            var receipt = await SendAsync(new(HttpMethod.Post, $"{Path}/bids", bidder.Key, bid, $"standing-{number}"));
            _history.AddReceipt(receipt, budget);
            await Task.Delay(random.Next(1_000, 2_000), _abort.Token);
        }
    }

    private async Task KeepDrawingAsync(int shop, Bidder[] bidders, Random random)
    {
        for (var number = 0; !_finishing; number++)
        {
            var candidates = bidders
                .Where(_ => random.Next(4) > 0)
                .Select(bidder => new { bidder = bidder.Id, quality = random.Next(5, 15) / 10m })
                .ToList();

            // One shop leaves the ids to the node, so an attempt that it gives up may leave a draw that nobody heard of.
            object request = shop == 0 ? new { candidates } : new { id = $"search-{shop}-{number}", candidates };
            var draw = await SendAsync(new(HttpMethod.Post, $"{Path}/rounds", _key, request));
            _history.AddDraw(draw);

            var round = (string)draw["id"]!;
            var winners = draw["outcome"]!["awards"]!.AsArray().Where(award => award!["goods"]!.AsArray().Count > 0);
            var items = winners
                .Select(award => new
                {
                    id = round,
                    round,
                    bidder = (string)award!["bidder"]!,
                    quantity = 1,
                })
                .ToList();
            var answers = await SendAsync(new(HttpMethod.Post, "/v1/deliveries", _key, new { items }));
            foreach (var (item, answer) in items.Zip(answers["items"]!.AsArray()))
            {
                _history.AddClick(round, item.bidder, (string?)answer!["amount"] ?? answer.ToJsonString());
            }

            await Task.Delay(random.Next(100, 300), _abort.Token);
        }
    }

    private async Task<JsonNode> SendAsync(Call call) =>
        (await _api.OutlastAsync(call, AttemptTimeout, _abort.Token)).Json;
}
