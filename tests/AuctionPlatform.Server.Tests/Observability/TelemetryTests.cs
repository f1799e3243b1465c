using System.Text.Json.Nodes;
using AuctionPlatform.Client;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.Webhooks;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Observability;

/// <summary>On real processes, because meters and the OTEL_ variables belong to a whole process.</summary>
public sealed class TelemetryTests(Platform platform)
{
    private const string TraceId = "6120747261636520746f20666f6c6c6f";
    private const string TraceIdAsText = "a trace to follo";
    private const decimal Amount = 73915.28461m;

    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    [Fact]
    public async Task A_gateway_and_a_silo_export_one_trace_their_metrics_and_JSON_logs_with_no_amount_or_key()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The nodes export what is left on SIGTERM, which Windows lacks.");
        await using var receiver = await Receiver.StartAsync();
        receiver.Answer = context => Task.FromResult(context.Request.Path == "/hook" ? 500 : 200);
        var database = await platform.PrepareDatabaseAsync();
        await using var silo = await StartAsync(database, "silo", receiver.Url("/silo"));
        await using var gateway = await StartAsync(database, "gateway", receiver.Url("/gateway"));

        var key = await RunRoundAsync(gateway.Url, receiver.Url("/hook"));
        await Wait.UntilAsync("a failed delivery is logged", () =>
            silo.Output.Contains("answered 500", StringComparison.Ordinal)
        );
        var (siloMetrics, gatewayMetrics) = (
            await Http.GetStringAsync(new Uri(silo.Url, "/metrics")),
            await Http.GetStringAsync(new Uri(gateway.Url, "/metrics"))
        );
        Assert.Equal((0, 0), (await gateway.TerminateAsync(), await silo.TerminateAsync()));

        Assert.Matches(@"auction_bid_duration_seconds_count\S* 1\b", gatewayMetrics);
        Assert.Matches(
            @"http_server_request_duration_seconds_count\S*http_route=""/v1/rounds/\{id\}/bids""",
            gatewayMetrics
        );
        Assert.Matches(@"auction_refusals_total\S*status=""422""\S* 1\b", gatewayMetrics);
        Assert.Matches(@"auction_settlement_duration_seconds_count\S* 1\b", siloMetrics);
        Assert.Matches(@"auction_webhook_deliveries_total\S*result=""failed""", siloMetrics);
        Holds(
            siloMetrics,
            "auction_journal_batch_size_bucket",
            "auction_projection_lag_seconds",
            "auction_projection_backlog",
            "dotnet_gc_"
        );
        Lacks(siloMetrics + gatewayMetrics, "the-round", "the-bidder");

        Holds(Exported("/gateway/v1/traces"), TraceIdAsText, "POST /v1/rounds/{id}/bids", "IRoundGrain/BidAsync");
        Holds(
            Exported("/silo/v1/traces"),
            TraceIdAsText,
            "IRoundGrain/BidAsync",
            "commit",
            "settle",
            "auction.webhook"
        );
        Lacks(Exported("/silo/v1/traces") + Exported("/gateway/v1/traces"), "KeepRunningAsync", "/health");
        Holds(Exported("/gateway/v1/metrics"), "auction.bid.duration");
        Holds(Exported("/silo/v1/logs"), "answered 500");

        var line = JsonNode.Parse(
            silo.Output.Split('\n').First(line => line.Contains("answered 500", StringComparison.Ordinal))
        )!;
        Assert.Equal(("Warning", 1), ((string?)line["LogLevel"], (int?)line["State"]!["Attempt"]));

        string[] paths =
        [
            "/silo/v1/traces",
            "/silo/v1/metrics",
            "/silo/v1/logs",
            "/gateway/v1/traces",
            "/gateway/v1/metrics",
            "/gateway/v1/logs",
        ];
        Lacks(
            string.Concat(paths.Select(Exported)) + siloMetrics + gatewayMetrics + silo.Output + gateway.Output,
            "73915.28461",
            key,
            TestNode.OperatorKey
        );

        // Protocol Buffers keep texts and ids as their plain bytes.
        string Exported(string path) => string.Concat(receiver.At(path).Select(request => request.Text));
    }

    private static void Holds(string text, params string[] parts) =>
        Assert.All(parts, part => Assert.Contains(part, text, StringComparison.Ordinal));

    private static void Lacks(string text, params string[] parts) =>
        Assert.All(parts, part => Assert.DoesNotContain(part, text, StringComparison.Ordinal));

    private static Task<NodeProcess> StartAsync(string database, string role, Uri collector) =>
        NodeProcess.StartAsync(
            ["--database", database, "--role", role, "--log-format", "json"],
            new Dictionary<string, string>
            {
                ["AUCTION_MASTER_KEY"] = TestNode.MasterKeyText,
                ["AUCTION_OPERATOR_KEY"] = TestNode.OperatorKey,
                ["AUCTION_WEBHOOK_ALLOW"] = "127.0.0.1/32",
                ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.AbsoluteUri,
                ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            }
        );

    private static async Task<string> RunRoundAsync(Uri node, Uri webhook)
    {
        using var traced = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        traced.DefaultRequestHeaders.Add("traceparent", $"00-{TraceId}-0123456789abcdef-01");
        var seller = new AuctionClient(node, TestNode.OperatorKey, Http);
        await seller.CreateWebhookAsync(webhook);
        await seller.CreateRoundAsync(TestNode.Round(2, 1) with { Id = "the-round", Reserve = 1 });
        var key = (await seller.CreateBidderAsync("the-bidder")).Key!;
        var bidder = new AuctionClient(node, key, traced);
        await Assert.ThrowsAsync<AuctionApiException>(() => bidder.BidAsync("the-round", Amount / 100_000));
        await bidder.BidAsync("the-round", Amount);
        await seller.CloseAsync("the-round");
        return key;
    }
}
