using System.Net;
using System.Text.Json;
using AuctionPlatform.EventStore.Machine;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>The instant rounds that a node sustains while its read models keep up, and then with a webhook too.</summary>
internal static class InstantSection
{
    private const double BaselineSeconds = 6;
    private const double WebhookSeconds = 12;
    private const double SustainedSeconds = 120;
    private const double MostLagSeconds = 2;
    private const int Bids = 10;

    public static async Task RunAsync()
    {
        await using var bench = await Bench.StartAsync();
        var ours = await bench.MarketAsync();
        var textbook = await bench.TextbookAsync();
        Instant(textbook, Bench.WarmUpSeconds);
        Instant(ours, Bench.WarmUpSeconds);
        await bench.CatchUpAsync();

        List<double> lags = [];
        var seconds = SustainedSeconds * Report.Scale;
        var pairs = await Report.RepeatAsync(async () =>
        {
            var before = Instant(textbook, BaselineSeconds).PerSecond;
            var watched = await bench.WatchLagAsync(() => Instant(ours, seconds));
            lags.AddRange(watched.Lags);
            await bench.CatchUpAsync();
            var after = Instant(textbook, BaselineSeconds).PerSecond;
            return (watched.Load.PerSecond, (before + after) / 2);
        });

        Report.Header("the platform", "before and after it");
        Report.Line($"rounds/s for {seconds:F0} s: textbook", pairs);
        Console.WriteLine($"Lag of the read models meanwhile, s: {Report.Text(lags)}");
        if (lags.Max() >= MostLagSeconds)
        {
            Console.WriteLine($"The lag reached {MostLagSeconds} s, so that rate was NOT sustained.");
        }

        await WebhookAsync(bench, ours);
    }

    private static LoadResult Instant(Market market, double seconds) =>
        market.Run(() => market.InstantRound(Bids), seconds);

    private static async Task WebhookAsync(Bench bench, Market market)
    {
        var url = $"http://127.0.0.1:{FreePort.Next(IPAddress.Loopback)}/";
        using var receiver = new HttpListener { Prefixes = { url } };
        receiver.Start();
        List<double> ages = [];
        var received = 0;
        _ = Task.Run(ReceiveAsync);
        await market.Operator.RegisterWebhookAsync(new(url) { Batch = 1_000 });

        var (load, _) = await bench.WatchLagAsync(() => Instant(market, WebhookSeconds));

        // Each round is announced as it is created and as it settles.
        await Wait.UntilAsync("the webhook has all", () => Volatile.Read(ref received) >= 2 * load.Milliseconds.Count);
        Console.WriteLine(
            $"A webhook with a batch got {2 * load.PerSecond:N0} items/s. Age of a batch's oldest, s: {Report.Text(ages)}"
        );

        async Task ReceiveAsync()
        {
            while (receiver.IsListening)
            {
                var call = await receiver.GetContextAsync();
                using var batch = await JsonDocument.ParseAsync(call.Request.InputStream);
                var oldest = batch.RootElement[0].GetProperty("time").GetDateTimeOffset();
                ages.Add((DateTimeOffset.UtcNow - oldest).TotalSeconds);
                Interlocked.Add(ref received, batch.RootElement.GetArrayLength());
                call.Response.Close();
            }
        }
    }
}
