using System.Diagnostics;
using System.Security.Cryptography;
using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Benchmarks.Server;

/// <summary>Rounds with 2 of 3 trustees, who run beside the node on the same cores, against plain rounds.</summary>
internal sealed class TrusteesSection(Bench bench, Market market, TrusteeProcess[] trustees)
{
    private const int Bidders = TrusteeTerms.MostBidders;
    private const int Rounds = 100;
    private const double Seconds = 4;

    // Time enough to seal and place every bid of the large round on a slow machine.
    private static readonly TimeSpan BiddingTime = TimeSpan.FromSeconds(25);

    private readonly Random _random = new(1);
    private int _serial;

    public static async Task RunAsync(bool roundKeys)
    {
        await using var bench = await Bench.StartAsync();
        var market = await bench.MarketAsync(Bidders);
        await using var first = await TrusteeProcess.StartAsync("first", market.Url, market.Operator);
        await using var second = await TrusteeProcess.StartAsync("second", market.Url, market.Operator);
        await using var third = await TrusteeProcess.StartAsync("third", market.Url, market.Operator);
        var section = new TrusteesSection(bench, market, [first, second, third]);

        Report.Header("with trustees", "plain");
        if (!roundKeys)
        {
            await section.RatesAsync();
        }

        await section.LargeRoundsAsync(roundKeys);
    }

    private static string BodyOf(TrusteePanel panel, int bidder, Exact amount) =>
        $$"""{"envelope":"{{panel.Seal($"bidder-{bidder}", amount, RandomNumberGenerator.GetBytes(32)).Envelope}}"}""";

    // Bidders seal on their own machines, so here each seals once, beforehand, and keeps sending that envelope.
    private async Task RatesAsync()
    {
        List<TrusteePanel> panels = [];
        while (panels.Count < Rounds)
        {
            panels.Add(await OpenAsync(DateTimeOffset.UtcNow.AddDays(1)));
        }

        var bodies = Enumerable.Range(0, Bidders).Select(bidder => BodyOf(panels[bidder % Rounds], bidder, 5)).ToList();
        var plainRounds = market.OpenRounds(Rounds);
        string Sealed(int bidder) => Request(panels[bidder % Rounds], bidder, bodies[bidder]);
        string Plain(int bidder) => market.Bid(plainRounds[bidder % Rounds], market.BidderKeys[bidder]);
        double Rate(Func<int, string> bid, double seconds) =>
            market.Run(() => bid(_random.Next(Math.Min(Bidders, Market.Bidders))), seconds).PerSecond;

        Rate(Sealed, Bench.WarmUpSeconds);
        Rate(Plain, Bench.WarmUpSeconds);
        Report.Line($"bids/s, {Rounds} rounds", Report.Repeat(() => (Rate(Sealed, Seconds), Rate(Plain, Seconds))));
    }

    private async Task LargeRoundsAsync(bool roundKeys)
    {
        var runs = await Report.RepeatAsync(() => LargeRoundAsync(roundKeys));
        Report.Line($"s to settle {Bidders:N0} bids", runs.ConvertAll(run => (run.Settled, run.Plain)));
        Console.WriteLine(
            $"From the deadline until two have confirmed, s: {Report.Text(runs.Select(run => run.ByTwo))}"
        );
        Console.WriteLine($"Until all three have, s: {Report.Text(runs.Select(run => run.ByAll))}");
        Console.WriteLine($"Sealing one bid, ms: {Report.Text(runs.Select(run => run.SealingMs))}");
    }

    private async Task<LargeRun> LargeRoundAsync(bool roundKeys)
    {
        var plainRound = market.OpenRounds(1)[0];
        market.RunEach(market.BidderKeys, key => market.Bid(plainRound, key));
        var watch = Stopwatch.StartNew();
        await market.Operator.CloseAsync(plainRound);
        var plain = watch.Elapsed.TotalSeconds;
        await bench.CatchUpAsync();

        var deadline = DateTimeOffset.UtcNow + BiddingTime;
        var panel = await OpenAsync(deadline, roundKeys);
        int[] bidders = [.. Enumerable.Range(0, Bidders)];
        watch.Restart();
        var bodies = Array.ConvertAll(bidders, bidder => BodyOf(panel, bidder, _random.Next(1, 10_000) / 100m));
        var sealingMs = watch.Elapsed.TotalMilliseconds / Bidders;
        market.RunEach(bidders, bidder => Request(panel, bidder, bodies[bidder]));

        var round = panel.Opened.Round;
        var settled = await SecondsUntilAsync(round, deadline, progress => progress.Status == RoundStatus.Settled);
        var byTwo = await SecondsUntilAsync(round, deadline, progress => progress.Confirmed.Count >= 2);
        var byAll = await SecondsUntilAsync(round, deadline, progress => progress.Confirmed.Count == 3);
        return (await market.Operator.GetOutcomeAsync(round)).Awards.Count == Bidders
            ? new(plain, settled, byTwo, byAll, sealingMs)
            : throw new InvalidOperationException("Some bids were void, so the round did less than its whole work.");
    }

    private async Task<double> SecondsUntilAsync(
        string round,
        DateTimeOffset deadline,
        Func<TrusteeProgress, bool> holds
    )
    {
        await Wait.UntilAsync("the trustees have come that far", async () =>
        {
            await Task.Delay(150);
            return holds(await market.Operator.GetTrusteeProgressAsync(round));
        });
        return (DateTimeOffset.UtcNow - deadline).TotalSeconds;
    }

    private async Task<TrusteePanel> OpenAsync(DateTimeOffset deadline, bool roundKeys = false)
    {
        var round = await market.Operator.CreateRoundAsync(
            new()
            {
                Goods = [new("top", 900), new("side", 420), new("article", 380), new("search", 150), new("footer", 30)],
                ClosesAt = deadline,
                Trustees = new([.. trustees.Select(trustee => trustee.Id)], Threshold: 2) { RoundKeys = roundKeys },
            }
        );
        await Wait.UntilAsync("the round takes bids", async () =>
            (await market.Operator.GetRoundAsync(round.Id)).Status == RoundStatus.Open
        );
        return (await new AuctionClient(market.Url, market.BidderKeys[0]).GetTrusteePanelAsync(round.Id))!;
    }

    private string Request(TrusteePanel panel, int bidder, string body) =>
        HttpLoad.Request(
            "POST",
            $"/v1/rounds/{panel.Opened.Round}/sealed-bids",
            market.BidderKeys[bidder],
            body,
            $"Idempotency-Key: sealed-{++_serial}\r\n"
        );

    private sealed record LargeRun(double Plain, double Settled, double ByTwo, double ByAll, double SealingMs);
}
