using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Client;

/// <summary>
/// Sends a request, and sends it again while the failure is a passing one. Every request that it is given is safe to
/// repeat.
/// </summary>
internal sealed class Transport(HttpClient http, Uri server, string? key)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    // The serializer refuses a null in place of a field, but not in place of a list's item.
    private static readonly JsonSerializerOptions Replies = new(AuctionJson.Tolerant)
    {
        TypeInfoResolver = AuctionJson.Tolerant.TypeInfoResolver!.WithAddedModifier(RefuseNullItems),
    };

    private readonly Uri _root = server.AbsolutePath.EndsWith('/')
        ? server
        : new(server.GetLeftPart(UriPartial.Path) + "/");

    public TimeSpan RetryFor { get; set; } = TimeSpan.FromMinutes(1);

    /// <summary>The id in a bidder's key, which reads <c>bidder.ID.SECRET</c>. Null for any other key.</summary>
    public string? Bidder
    {
        get
        {
            const string role = "bidder.";
            var sent = (key ?? http.DefaultRequestHeaders.Authorization?.Parameter)?.Trim() ?? "";
            var end = sent.LastIndexOf('.');
            return sent.StartsWith(role, StringComparison.Ordinal) && end > role.Length ? sent[role.Length..end] : null;
        }
    }

    public async Task<T> CallAsync<T>(
        HttpMethod method,
        string path,
        object? body,
        string? idempotencyKey,
        CancellationToken cancel
    )
    {
        using var response = await ExchangeAsync(method, path, body, idempotencyKey, cancel).ConfigureAwait(false);
        return await response.Content.ReadFromJsonAsync<T>(Replies, cancel).ConfigureAwait(false)
            ?? throw new JsonException("The server's reply is null.");
    }

    public async Task<string> GetTextAsync(string path, CancellationToken cancel)
    {
        using var response = await ExchangeAsync(HttpMethod.Get, path, null, null, cancel).ConfigureAwait(false);
        return await response.Content.ReadAsStringAsync(cancel).ConfigureAwait(false);
    }

    public async Task DeleteAsync(string path, string? idempotencyKey, CancellationToken cancel)
    {
        var response = await ExchangeAsync(HttpMethod.Delete, path, null, idempotencyKey, cancel).ConfigureAwait(false);
        response.Dispose();
    }

    public async Task<HttpResponseMessage> SendAsync(
        HttpMethod method,
        string path,
        object? body,
        Action<HttpRequestMessage>? prepare,
        HttpCompletionOption completion,
        CancellationToken cancel
    )
    {
        var content = body is null
            ? null
            : JsonSerializer.SerializeToUtf8Bytes(body, body.GetType(), AuctionJson.Options);
        var started = Stopwatch.GetTimestamp();
        for (var pause = FirstPause; ; pause = Doubled(pause))
        {
            var wait = pause;
            try
            {
                using var request = Request(method, path, content);
                prepare?.Invoke(request);
                var response = await http.SendAsync(request, completion, cancel).ConfigureAwait(false);
                if (response.IsSuccessStatusCode)
                {
                    return response;
                }

                using (response)
                {
                    wait = response.Headers.RetryAfter?.Delta ?? pause;
                    if (!IsPassing(response.StatusCode) || Stopwatch.GetElapsedTime(started) + wait > RetryFor)
                    {
                        throw new AuctionApiException(await ProblemOfAsync(response, cancel).ConfigureAwait(false));
                    }
                }
            }
            catch (Exception failure) when (IsPassing(failure) && Stopwatch.GetElapsedTime(started) + pause <= RetryFor)
            {
                // The reply was lost or never came. The next turn of the loop asks again.
            }

            // The spread keeps clients that failed together from returning together.
            await Task.Delay(wait * (1 + (Random.Shared.NextDouble() / 4)), cancel).ConfigureAwait(false);
        }
    }

    public static void Add(HttpRequestMessage request, string header, string? value)
    {
        if (value is not null)
        {
            request.Headers.Add(header, value);
        }
    }

    private static void RefuseNullItems(JsonTypeInfo contract)
    {
        if (contract is { Kind: JsonTypeInfoKind.Enumerable, ElementType.IsValueType: false })
        {
            contract.OnDeserialized = list =>
            {
                if (((IEnumerable<object?>)list).Any(item => item is null))
                {
                    throw new JsonException("The server's reply has a null in a list.");
                }
            };
        }
    }

    private static TimeSpan Doubled(TimeSpan pause) => pause * 2 < LongestPause ? pause * 2 : LongestPause;

    private static bool IsPassing(HttpStatusCode status) =>
        status
            is HttpStatusCode.TooManyRequests
                or HttpStatusCode.BadGateway
                or HttpStatusCode.ServiceUnavailable
                or HttpStatusCode.GatewayTimeout;

    private static bool IsPassing(Exception failure) =>
        failure
            is HttpRequestException { HttpRequestError: not HttpRequestError.SecureConnectionError }
                or TaskCanceledException { InnerException: TimeoutException };

    private static async Task<Problem> ProblemOfAsync(HttpResponseMessage response, CancellationToken cancel)
    {
        try
        {
            return JsonSerializer.Deserialize<Problem>(
                await response.Content.ReadAsByteArrayAsync(cancel).ConfigureAwait(false),
                AuctionJson.Tolerant
            ) ?? throw new JsonException();
        }
        catch (JsonException)
        {
            var status = (int)response.StatusCode;
            var detail = $"The server answered {status} {response.ReasonPhrase}, with no explanation.";
            if (response.StatusCode == HttpStatusCode.RequestEntityTooLarge)
            {
                detail += " A proxy before the node limits the size of requests: in nginx, raise client_max_body_size.";
            }

            return new("about:blank", response.ReasonPhrase ?? "", status, detail, "unexpected_reply");
        }
    }

    /// <summary>Sends a request whose reply is read whole.</summary>
    private Task<HttpResponseMessage> ExchangeAsync(
        HttpMethod method,
        string path,
        object? body,
        string? idempotencyKey,
        CancellationToken cancel
    ) =>
        SendAsync(
            method,
            path,
            body,
            request => Add(request, "Idempotency-Key", idempotencyKey),
            HttpCompletionOption.ResponseContentRead,
            cancel
        );

    private HttpRequestMessage Request(HttpMethod method, string path, byte[]? content)
    {
        var request = new HttpRequestMessage(method, new Uri(_root, path));
        request.Headers.Authorization = key is null ? null : new("Bearer", key);
        request.Content = content is null
            ? null
            : new ByteArrayContent(content) { Headers = { ContentType = new("application/json") } };
        return request;
    }
}
