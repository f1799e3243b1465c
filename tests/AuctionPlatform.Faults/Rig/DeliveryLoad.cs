using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Rig;

/// <summary>
/// Reports deliveries throughout a run, each until it is answered, and some again afterwards. Every one must be on its
/// bill exactly once, with the amount that it was first answered with.
/// </summary>
internal sealed class DeliveryLoad : IAsyncDisposable
{
    private const string RoundId = "delivered";
    private const int Senders = 4;

    private static readonly string[] Winners = ["advertiser-1", "advertiser-2"];

    // Short, so that attempts which were given up race with their repeats.
    private static readonly TimeSpan AttemptTimeout = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<string, string> _amounts = new();
    private readonly ConcurrentQueue<string> _violations = new();
    private readonly CancellationTokenSource _abort = new();
    private readonly Api _api;
    private readonly string _key;
    private readonly Task _sending;
    private volatile bool _finishing;

    private DeliveryLoad(Api api, string key, int seed)
    {
        (_api, _key) = (api, key);
        _sending = Task.WhenAll(
            Enumerable.Range(0, Senders).Select(sender => KeepSendingAsync(sender, new(seed + sender)))
        );
    }

    public string Summary => $"{_amounts.Count} deliveries.";

    public static async Task<DeliveryLoad> StartAsync(Testbed bed, Api api, int seed)
    {
        var round = new
        {
            id = RoundId,
            billing = "delivery",
            reserve = "0.333",
            goods = Winners.Select(winner => new { id = winner, weight = 1_000_000_000 }),
            bids = Winners.Select(bidder => new { bidder, amount = 1 }),
        };
        _ = (await api.AsOperatorAsync(HttpMethod.Post, "/v1/rounds", round)).Json;
        return new(api, bed.OperatorKey, seed);
    }

    /// <summary>Stops sending, and returns the broken promises.</summary>
    public async Task<List<string>> CheckAsync()
    {
        _finishing = true;
        await _sending.WaitAsync(Wait.Timeout);

        List<JsonNode> lines = [];
        foreach (var winner in Winners)
        {
            lines.AddRange(await _api.ListAsync($"/v1/bills?bidder={winner}&totals=false&"));
        }

        var billed = lines.ToLookup(line => (string)line["id"]!, line => (string)line["amount"]!);
        var wrong = _amounts
            .Where(sent => !billed[sent.Key].SequenceEqual([sent.Value]))
            .Select(sent =>
                $"Delivery {sent.Key} was answered with {sent.Value}, and is billed as [{string.Join(", ", billed[sent.Key])}]."
            );
        var unsent = billed
            .Where(id => !_amounts.ContainsKey(id.Key))
            .Select(id => $"Delivery {id.Key} is billed, and was never answered.");
        return [.. _violations, .. wrong, .. unsent];
    }

    public async ValueTask DisposeAsync()
    {
        await _abort.CancelAsync();
        await _sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _abort.Dispose();
    }

    private async Task KeepSendingAsync(int sender, Random random)
    {
        List<Item> sent = [];
        while (!_finishing)
        {
            var fresh = Enumerable
                .Range(sent.Count, random.Next(1, 4))
                .Select(number => new Item(
                    $"{sender}-{number}",
                    RoundId,
                    Winners[random.Next(Winners.Length)],
                    random.Next(1, 50)
                ));
            sent.AddRange([.. fresh]);
            await SendAsync([.. sent.TakeLast(3), sent[random.Next(sent.Count)]]);
            await Task.Delay(random.Next(50, 150), _abort.Token);
        }
    }

    private async Task SendAsync(Item[] items)
    {
        var call = new Call(HttpMethod.Post, "/v1/deliveries", _key, new { items });
        var reply = await _api.OutlastAsync(call, AttemptTimeout, _abort.Token);
        foreach (var answer in reply.Json["items"]!.AsArray())
        {
            var amount = (string?)answer!["amount"];
            if (amount is null || _amounts.GetOrAdd((string)answer["id"]!, amount) != amount)
            {
                _violations.Enqueue(
                    $"A delivery was refused, or answered otherwise than before: {answer.ToJsonString()}"
                );
            }
        }
    }

    private sealed record Item(string Id, string Round, string Bidder, int Quantity);
}
