using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>Deliveries against bids on the same node, and a long bill against a short one.</summary>
internal static class BillsSection
{
    private const double Seconds = 4;
    private const int ShortBill = 1_000;
    private const int LongBill = 1_000_000;
    private const int Restarts = 7;

    private static readonly int[] BidderCounts = [1, 100, Market.Bidders];
    private static int _sent;

    public static async Task DeliveriesAsync()
    {
        await using var bench = await Bench.StartAsync();
        var market = await bench.MarketAsync();
        var rounds = market.OpenRounds(100);
        string[] bidders = [.. Enumerable.Range(0, Market.Bidders).Select(number => $"bidder-{number}")];
        await SettleAsync(market, bidders);
        var random = new Random(1);

        await RateAsync(() => market.Bid(rounds), Bench.WarmUpSeconds);
        await RateAsync(() => Delivery(bidders[random.Next(bidders.Length)]), Bench.WarmUpSeconds);
        Report.Header("deliveries/s, one a request", "bids/s, 100 rounds");
        foreach (var count in BidderCounts)
        {
            var pairs = await Report.RepeatAsync(async () =>
                (
                    await RateAsync(() => Delivery(bidders[random.Next(count)]), Seconds),
                    await RateAsync(() => market.Bid(rounds), Seconds)
                )
            );
            Report.Line($"to {count:N0} bidder(s)", pairs);
        }

        await RequireAllBilledAsync(market, filled: 0);

        // The read models must be current again before the next load, or their work would be charged to it.
        async Task<double> RateAsync(Func<string> request, double seconds)
        {
            var rate = market.Run(request, seconds).PerSecond;
            await bench.CatchUpAsync();
            return rate;
        }
    }

    public static async Task LongBillAsync()
    {
        await using var bench = await Bench.StartAsync();
        var market = await bench.MarketAsync(bidders: 0);
        string[] warmers = [.. Enumerable.Range(0, 200).Select(number => $"warmer-{number}")];
        await SettleAsync(market, ["long", "short", .. warmers]);
        await FillAsync(bench, market, "long", LongBill);
        await FillAsync(bench, market, "short", ShortBill);
        market.RunEach(warmers, Delivery);

        Report.Header($"{LongBill:N0} lines", $"{ShortBill:N0} lines");
        Report.Line("median ms of a lone delivery", Report.Repeat(() => (Lone("long", 100), Lone("short", 100))));

        List<(double, double)> wakings = [];
        while (wakings.Count < Restarts)
        {
            await bench.RestartAsync();
            market = await bench.MarketAsync(bidders: 0);

            // Other bills pay for compiling the code, and the two take turns to go first.
            market.RunEach(warmers, Delivery, connections: 1);
            string[] order = wakings.Count % 2 == 0 ? ["long", "short"] : ["short", "long"];
            var times = order.ToDictionary(bidder => bidder, bidder => Lone(bidder, 1));
            wakings.Add((times["long"], times["short"]));
        }

        Report.Line("ms of the first after a restart", wakings);
        await RequireAllBilledAsync(market, LongBill + ShortBill);

        double Lone(string bidder, int count) =>
            market.Run(() => Delivery(bidder), double.MaxValue, connections: 1, count).Percentile(0.5);
    }

    private static Task<RoundView> SettleAsync(Market market, string[] winners) =>
        market.Operator.CreateRoundAsync(
            new()
            {
                Id = "delivered",
                Billing = BillingBasis.Delivery,
                Mechanism = "round-robin",
                Reserve = 0.37m,
                Currency = "EUR",
                Goods = [.. winners.Select(winner => new Good(winner, 10_000_000))],
                Bids = [.. winners.Select(winner => new Bid(winner, 1))],
            }
        );

    /// <summary>The load takes any 200 for a success, and a refused delivery comes in one too.</summary>
    private static async Task RequireAllBilledAsync(Market market, int filled)
    {
        var billed = (await market.Operator.GetRoundBillingAsync("delivered")).Awards.Aggregate(
            Exact.Zero,
            (sum, award) => sum + award.Delivered
        );
        if (billed != _sent + filled)
        {
            throw new InvalidOperationException($"{_sent + filled} deliveries were sent, and {billed} are billed.");
        }

        _sent = 0;
    }

    private static string Delivery(string bidder) =>
        HttpLoad.Request(
            "POST",
            "/v1/deliveries",
            Bench.OperatorKey,
            $$"""{"items":[{"id":"{{++_sent}}","round":"delivered","bidder":"{{bidder}}","quantity":"1"}]}"""
        );

    private static async Task FillAsync(Bench bench, Market market, string bidder, int lines)
    {
        foreach (var some in Enumerable.Range(0, lines).Chunk(50 * DeliveryReport.MostItems))
        {
            var replies = await Task.WhenAll(
                some.Select(number => new NewDelivery($"earlier-{number}", "delivered", bidder, 1))
                    .Chunk(DeliveryReport.MostItems)
                    .Select(report => market.Operator.DeliverAsync(report))
            );
            if (
                replies.SelectMany(reply => reply.Items).FirstOrDefault(answer => answer.Code is not null) is
                { } refused
            )
            {
                throw new InvalidOperationException($"A delivery was refused: {refused.Detail}");
            }

            await bench.CatchUpAsync();
        }
    }
}
