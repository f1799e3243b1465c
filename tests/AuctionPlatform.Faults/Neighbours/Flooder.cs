using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace AuctionPlatform.Faults.Neighbours;

/// <summary>One caller with many connections, who heeds no refusal. It has a key and a cookie, or neither.</summary>
internal sealed partial class Flooder(Uri node, string? id, string? key, ConcurrentDictionary<int, int> statuses)
    : IDisposable
{
    // Just above the least speed at which a node goes on sending.
    private const int SlowBytesPerSecond = 20 * 1024;

    private readonly HttpClient _http = new(
        new SocketsHttpHandler
        {
            UseProxy = false,
            AllowAutoRedirect = false,
            MaxResponseDrainSize = 0,
        }
    )
    {
        BaseAddress = node,
        Timeout = Timeout.InfiniteTimeSpan,
    };

    private string _token = "";
    private int _sent = Random.Shared.Next(1_000);

    /// <summary>The harness shares the machine, and must not itself take the processors that it measures.</summary>
    public TimeSpan Pause { get; init; } = TimeSpan.FromMilliseconds(100);

    public bool ReadsSlowly { get; set; }

    /// <summary>Gets a form's token, and with a key a cookie too.</summary>
    public async Task VisitAsync()
    {
        _token = await TokenAsync("/sign-in");
        if (key is not null)
        {
            using var form = Form(key, bidders: 2);
            using var reply = await _http.PostAsync("/sign-in", form);
            _token =
                reply.StatusCode == HttpStatusCode.SeeOther
                    ? await TokenAsync("/?search=none&status=cancelled")
                    : throw new InvalidOperationException($"Signing in gave {reply.StatusCode}.");
        }
    }

    /// <summary>Sends the routes in turn, on every large round, and hangs up when it is stopped.</summary>
    public Task FloodAsync(IReadOnlyList<Route> routes, JsonNode document, int connections, CancellationToken stop) =>
        FloodAsync(
            number => Request(routes[number % routes.Count], number / routes.Count, document),
            connections,
            stop
        );

    /// <summary>Sends this body in chunks, with no length.</summary>
    public Task PostAsync(string path, byte[] body, int connections, CancellationToken stop) =>
        FloodAsync(
            _ =>
                new(HttpMethod.Post, path)
                {
                    Content = new ByteArrayContent(body),
                    Headers = { TransferEncodingChunked = true },
                },
            connections,
            stop
        );

    public Task GetAsync(string path, int connections, CancellationToken stop) =>
        FloodAsync(_ => new(HttpMethod.Get, path), connections, stop);

    /// <summary>Starts so many bodies and ends none.</summary>
    public async Task HoldAsync(string path, int connections, CancellationToken stop)
    {
        var start =
            $"POST {path} HTTP/1.1\r\nHost: node\r\nAuthorization: Bearer {key}\r\nContent-Length: 9000\r\n\r\n{{";
        await Task.WhenAll(
            Enumerable
                .Range(0, connections)
                .Select(async _ =>
                {
                    using var connection = new TcpClient();
                    await connection.ConnectAsync(node.Host, node.Port, CancellationToken.None);
                    await connection.GetStream().WriteAsync(Encoding.ASCII.GetBytes(start), CancellationToken.None);
                    await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                })
        );
    }

    public void Dispose() => _http.Dispose();

    [GeneratedRegex("name=\"token\" value=\"([^\"]+)\"")]
    public static partial Regex Token();

    [GeneratedRegex(@"\{[^}]+\}")]
    private static partial Regex Placeholder();

    private static async Task ReadSlowlyAsync(HttpResponseMessage reply, CancellationToken stop)
    {
        await using var body = await reply.Content.ReadAsStreamAsync(stop);
        var part = new byte[SlowBytesPerSecond];
        while (await body.ReadAtLeastAsync(part, part.Length, throwOnEndOfStream: false, stop) == part.Length)
        {
            await Task.Delay(TimeSpan.FromSeconds(1), stop);
        }
    }

    private async Task<string> TokenAsync(string page) =>
        Token().Match(await _http.GetStringAsync(page)).Groups[1].Value;

    private Task FloodAsync(Func<int, HttpRequestMessage> make, int connections, CancellationToken stop) =>
        Task.WhenAll(
            Enumerable
                .Range(0, connections)
                .Select(async _ =>
                {
                    while (!stop.IsCancellationRequested)
                    {
                        await SendAsync(make(Interlocked.Increment(ref _sent)), stop);
                        await Task.Delay(Pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                    }
                })
        );

    private async Task SendAsync(HttpRequestMessage request, CancellationToken stop)
    {
        using (request)
        {
            request.Headers.Authorization ??= key is null ? null : new("Bearer", key);
            try
            {
                using var reply = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stop);
                statuses.AddOrUpdate((int)reply.StatusCode, 1, (_, count) => count + 1);
                await (ReadsSlowly ? ReadSlowlyAsync(reply, stop) : reply.Content.CopyToAsync(Stream.Null, stop));
            }
            catch (Exception cut) when (cut is OperationCanceledException or HttpRequestException or IOException)
            {
                // It hung up, or the node did on a body that it had refused.
            }
        }
    }

    // The numbers vary, so that no answer can be kept for the next request.
    private HttpRequestMessage Request(Route route, int number, JsonNode document)
    {
        var round = LargeRounds.Ids[number % LargeRounds.Ids.Length];
        var variant = number / LargeRounds.Ids.Length;
        var bidders = 7 + (variant % 20);
        var subject = route.Pattern.Contains("/bidders/", StringComparison.Ordinal) ? id ?? "b1" : round;
        var path = route
            .Pattern.Replace("{id}", subject, StringComparison.Ordinal)
            .Replace("{name}", "console.css", StringComparison.Ordinal);
        var query = variant % 2 == 0 ? "" : $"?limit=1000&after=0&bidders={bidders}&at={100_000 - (variant % 1_000)}";
        query += variant % 4 == 1 ? "&mine=true" : "";
        var madeUpKey = $"bidder.nobody-{Guid.NewGuid():N}.secret";
        var request = new HttpRequestMessage(new(route.Method), Placeholder().Replace(path, "b1") + query);
        if (key is null && variant % 2 == 1)
        {
            request.Headers.Authorization = new("Bearer", madeUpKey);
        }

        if (route.Method == "POST")
        {
            request.Content = route.IsApi ? ExampleBody(route, document, bidders, madeUpKey) : Form(madeUpKey, bidders);
        }

        return request;
    }

    private static StringContent ExampleBody(Route route, JsonNode document, int bidders, string madeUpKey)
    {
        var described = document["paths"]![route.Pattern]!["post"]!["requestBody"];
        var body = described?["content"]!["application/json"]!["example"]!.DeepClone() ?? new JsonObject();
        if (body["bidders"] is JsonValue)
        {
            body["bidders"] = bidders;
        }

        if (body["invitation"] is JsonValue)
        {
            body["invitation"] = $"invitation.{madeUpKey}";
        }

        return new(body.ToJsonString());
    }

    private FormUrlEncodedContent Form(string typedKey, int bidders) =>
        new(
            new Dictionary<string, string>
            {
                ["token"] = _token,
                ["key"] = typedKey,
                ["invitation"] = $"invitation.{typedKey}",
                ["bidders"] = $"{bidders}",

                // A bid that is no number gets the whole page again.
                ["amount"] = bidders % 2 == 0 ? "1" : "none",
            }
        );
}
