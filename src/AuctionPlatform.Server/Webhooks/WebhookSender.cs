using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Server.Sending;

namespace AuctionPlatform.Server.Webhooks;

/// <summary>Makes one attempt at a delivery, signed as Standard Webhooks says.</summary>
internal sealed class WebhookSender : IDisposable
{
    private static readonly TimeSpan AttemptTimeout = TimeSpan.FromSeconds(15);

    private static readonly Counter<long> Attempts = Telemetry.Meter.CreateCounter<long>(
        "auction.webhook.deliveries",
        "{attempt}",
        "Attempts to deliver an item to a webhook, by result."
    );

    private readonly DestinationGuard _guard;
    private readonly MasterKey _key;
    private readonly string _logName;
    private readonly HttpClient _http;

    public WebhookSender(DestinationGuard guard, MasterKey key, LogSigner signer)
    {
        (_guard, _key, _logName) = (guard, key, VerifierKey.Parse(signer.VerifierKey).LogName);

        // A proxy or a redirect would reach an address that the guard never saw.
        var handler = new SocketsHttpHandler
        {
            ConnectCallback = ConnectAsync,
            UseProxy = false,
            AllowAutoRedirect = false,
            UseCookies = false,
            ActivityHeadersPropagator = null,
            ConnectTimeout = AttemptTimeout,
            PooledConnectionLifetime = TimeSpan.FromMinutes(2),
        };
        _http = new(handler)
        {
            Timeout = AttemptTimeout,
            DefaultRequestHeaders = { UserAgent = { new(nameof(AuctionPlatform), "1") } },
        };
    }

    /// <summary>It is derived, so that no database or backup holds it in any form.</summary>
    public byte[] SecretOf(string webhook) => _key.Derive($"webhook-secret/{webhook}");

    /// <summary>Null if the receiver accepted the items. A webhook with no batch takes one.</summary>
    public async Task<Failure?> SendAsync(Webhook webhook, FeedItem[] items, CancellationToken stop)
    {
        using var trace = Telemetry
            .Traces.StartActivity("webhook")
            ?.SetTag("auction.webhook", webhook.Id)
            .SetTag("auction.round", items[0].Round);
        using var request = Request(webhook, Array.ConvertAll(items, item => WebhookEvent.Of(item, _logName)));
        var failure = await TrySendAsync(request, stop);
        trace?.SetStatus(failure is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error);
        Attempts.Add(1, new KeyValuePair<string, object?>("result", failure is null ? "delivered" : "failed"));
        return failure;
    }

    public void Dispose() => _http.Dispose();

    private static Failure FailureOf(HttpResponseMessage response)
    {
        var status = (int)response.StatusCode;
        var aboutRedirects = status / 100 == 3 ? ", and redirects are not followed" : "";
        var retryAfter = response.Headers.RetryAfter;
        return new(
            $"The receiver answered {status}{aboutRedirects}.",
            retryAfter?.Delta ?? retryAfter?.Date - DateTimeOffset.UtcNow,
            IsGone: response.StatusCode == HttpStatusCode.Gone
        );
    }

    private static string CauseOf(Exception failure) =>
        failure switch
        {
            { InnerException: UnauthorizedAccessException refused } => refused.Message,
            { InnerException: SocketException unreachable } =>
                $"The receiver cannot be reached: {unreachable.Message}.",
            HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } =>
                "The TLS handshake failed. The receiver's certificate may not be trusted.",
            _ => "The receiver did not give a whole HTTP reply.",
        };

    // A retry may hold more events than the first attempt did, and must not pass for a repeat of it.
    private static string IdOfBatch(WebhookEvent[] news)
    {
        var ids = Encoding.ASCII.GetBytes(string.Concat(news.Select(one => one.Id)));
        return $"batch_{Convert.ToHexStringLower(SHA256.HashData(ids), 0, 16)}";
    }

    private HttpRequestMessage Request(Webhook webhook, WebhookEvent[] news)
    {
        var isBatch = webhook.Batch is not null;
        var id = isBatch ? IdOfBatch(news) : news[0].Id;
        var mediaType = isBatch ? WebhookEvent.BatchMediaType : WebhookEvent.MediaType;
        var body = JsonSerializer.SerializeToUtf8Bytes<object>(isBatch ? news : news[0], AuctionJson.Options);
        var timestamp = DateTimeOffset.UtcNow.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        byte[] signed = [.. Encoding.ASCII.GetBytes($"{id}.{timestamp}."), .. body];
        return new(HttpMethod.Post, webhook.Url)
        {
            Content = new ByteArrayContent(body) { Headers = { ContentType = new(mediaType, "utf-8") } },
            Headers =
            {
                { "webhook-id", id },
                { "webhook-timestamp", timestamp },
                {
                    "webhook-signature",
                    $"v1,{Convert.ToBase64String(HMACSHA256.HashData(SecretOf(webhook.Id), signed))}"
                },
            },
        };
    }

    // Nothing that the receiver wrote is read or repeated, bar its status and Retry-After.
    private async Task<Failure?> TrySendAsync(HttpRequestMessage request, CancellationToken stop)
    {
        try
        {
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stop);
            return response.IsSuccessStatusCode ? null : FailureOf(response);
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            return new($"The receiver did not answer within {AttemptTimeout.TotalSeconds} s.");
        }
        catch (Exception failed) when (!stop.IsCancellationRequested)
        {
            return new(CauseOf(failed));
        }
    }

    // The name is resolved once, and the very addresses that were judged are dialled, so its answer cannot change in
    // between.
    private async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext context, CancellationToken cancel)
    {
        var (host, port) = (context.DnsEndPoint.Host, context.DnsEndPoint.Port);
        var addresses = IPAddress.TryParse(host, out var literal)
            ? [literal]
            : await Dns.GetHostAddressesAsync(host, cancel);
        var permitted = Array.FindAll(addresses, _guard.Permits);
        if (permitted.Length == 0)
        {
            throw new UnauthorizedAccessException(DestinationGuard.Explain(host));
        }

        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(permitted, port, cancel);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
