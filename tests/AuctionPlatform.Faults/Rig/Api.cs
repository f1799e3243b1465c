using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Rig;

internal sealed record Call(
    HttpMethod Method,
    string Path,
    string Key,
    object? Body = null,
    string? IdempotencyKey = null
);

internal sealed record Reply(HttpStatusCode Status, string Text)
{
    public bool Succeeded => (int)Status is >= 200 and < 300;

    public bool AsksForRetry => Status is HttpStatusCode.TooManyRequests or HttpStatusCode.ServiceUnavailable;

    public JsonNode Json =>
        Succeeded
            ? JsonNode.Parse(Text)!
            : throw new InvalidOperationException($"The server answered {(int)Status}: {Text}");
}

/// <summary>The HTTP API as an outside program sees it. It shares no code with the typed client, so that it can judge the server alone.</summary>
internal sealed class Api(Uri url, string operatorKey) : IDisposable
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(100);

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false })
    {
        BaseAddress = url,
        Timeout = Timeout.InfiniteTimeSpan,
    };
    private int _retries;

    public int Retries => _retries;

    public static Call Bid(string round, Bidder bidder, string amount, string? idempotencyKey = null) =>
        new(HttpMethod.Post, $"/v1/rounds/{round}/bids", bidder.Key, new { amount }, idempotencyKey);

    /// <summary>One attempt. Null if the connection failed, or no answer came in time.</summary>
    public async Task<Reply?> TryAsync(Call call, TimeSpan timeout, CancellationToken cancel = default)
    {
        using var request = new HttpRequestMessage(call.Method, call.Path)
        {
            Content = call.Body is null ? null : JsonContent.Create(call.Body),
        };
        request.Headers.Authorization = new("Bearer", call.Key);
        if (call.IdempotencyKey is not null)
        {
            request.Headers.Add("Idempotency-Key", call.IdempotencyKey);
        }

        using var expiry = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        expiry.CancelAfter(timeout);
        try
        {
            using var response = await _http.SendAsync(request, expiry.Token);
            return new Reply(response.StatusCode, await response.Content.ReadAsStringAsync(expiry.Token));
        }
        catch (Exception error)
            when (error is HttpRequestException or OperationCanceledException && !cancel.IsCancellationRequested)
        {
            return null;
        }
    }

    /// <summary>Repeats the call until its answer is final. An attempt that is given up may still be running on the server.</summary>
    public async Task<Reply> InsistAsync(Call call, TimeSpan attemptTimeout, CancellationToken cancel = default)
    {
        for (var began = Stopwatch.GetTimestamp(); ; await Task.Delay(RetryPause, cancel))
        {
            var reply = await TryAsync(call, attemptTimeout, cancel);
            if (reply is { AsksForRetry: false })
            {
                return reply;
            }

            Interlocked.Increment(ref _retries);
            if (Stopwatch.GetElapsedTime(began) > Wait.Timeout)
            {
                throw new TimeoutException(
                    $"{call.Method} {call.Path} got no final answer. The last was: {reply?.Text ?? "none"}"
                );
            }
        }
    }

    /// <summary>The same through any outage, for a call whose answer alone says what must be stored.</summary>
    public async Task<Reply> OutlastAsync(Call call, TimeSpan attemptTimeout, CancellationToken cancel)
    {
        while (true)
        {
            if (await TryAsync(call, attemptTimeout, cancel) is { AsksForRetry: false } reply)
            {
                return reply;
            }

            await Task.Delay(RetryPause, cancel);
        }
    }

    /// <summary>All items of a list, once it is current. The path ends where a parameter may follow.</summary>
    public async Task<List<JsonNode>> ListAsync(string path)
    {
        await Wait.UntilAsync("the list is current", async () =>
            (await AsOperatorAsync(HttpMethod.Get, $"{path}limit=1")).Json["stale"] is null
        );
        List<JsonNode> items = [];
        string? next = null;
        do
        {
            var page = (await AsOperatorAsync(HttpMethod.Get, $"{path}limit=1000&after={next}")).Json;
            items.AddRange(page["items"]!.AsArray().OfType<JsonNode>());
            next = (string?)page["next"];
        } while (next is not null);
        return items;
    }

    public Task<Reply> AsOperatorAsync(HttpMethod method, string path, object? body = null) =>
        InsistAsync(new Call(method, path, operatorKey, body), TimeSpan.FromSeconds(30));

    public async Task<Bidder[]> RegisterAsync(int count)
    {
        var bidders = new Bidder[count];
        await Parallel.ForAsync(0, count, new ParallelOptions { MaxDegreeOfParallelism = 16 }, async (number, _) =>
            bidders[number] = await RegisterAsync($"bidder-{number}")
        );
        return bidders;
    }

    public async Task<Bidder> RegisterAsync(string id)
    {
        var reply = await AsOperatorAsync(HttpMethod.Post, "/v1/bidders", new { id });

        // An earlier attempt was stored, and the key went with its lost answer.
        if (reply.Status == HttpStatusCode.Conflict)
        {
            reply = await AsOperatorAsync(HttpMethod.Post, $"/v1/bidders/{id}/key");
        }

        return new(id, (string)reply.Json["key"]!);
    }

    public async Task<Round> OpenAsync(string id, DateTimeOffset? closesAt = null) =>
        new((string)(await CreateAsync(id, closesAt)).Json["id"]!, closesAt);

    /// <summary>Opens a round that closes so far ahead, or further if the request itself takes that long.</summary>
    public async Task<Round> OpenClosingInAsync(string id, TimeSpan ahead, TimeSpan skew = default)
    {
        for (var margin = ahead; ; margin *= 2)
        {
            var now = DateTimeOffset.FromUnixTimeMilliseconds(DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());
            var closesAt = now + margin + skew;
            var reply = await CreateAsync(id, closesAt);
            var cameTooLate = !reply.Succeeded && DateTimeOffset.UtcNow >= now + margin;
            if (!cameTooLate || !reply.Text.Contains("deadline_passed", StringComparison.Ordinal))
            {
                return new((string)reply.Json["id"]!, closesAt);
            }
        }
    }

    public Task<Reply> CloseAsync(Round round) => AsOperatorAsync(HttpMethod.Post, $"/v1/rounds/{round.Id}/close");

    public void Dispose() => _http.Dispose();

    private Task<Reply> CreateAsync(string id, DateTimeOffset? closesAt)
    {
        var goods = Enumerable.Range(1, 5).Select(weight => new { id = $"good-{weight}", weight });
        object terms = closesAt is null
            ? new { id, goods }
            : new
            {
                id,
                goods,
                closesAt,
            };
        return AsOperatorAsync(HttpMethod.Post, "/v1/rounds", terms);
    }
}

internal sealed record Bidder(string Id, string Key);

internal sealed record Round(string Id, DateTimeOffset? ClosesAt);
