using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Repeating;
using AuctionPlatform.Server.Tests.Retention;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Releases;

// This part holds series, bills and the prune. No series is left to open a round by itself on some later day.
public sealed partial class ReleaseWriter
{
    private static readonly TimeSpan UntilOpening = TimeSpan.FromSeconds(60);

    private string _scheduled = "";

    /// <summary>First of all, as a prune takes every round that has ended.</summary>
    private async Task PruneAsync(TestNode node)
    {
        await node.Operator.CreateSeriesAsync(SeriesSteps.Search() with { Id = "pruned", Billing = null });
        await _clients["acme"].SetStandingBidAsync("pruned", new(2));
        await node.Operator.DrawAsync("pruned", new() { Id = "pruned-draw" });
        await node.Operator.EndSeriesAsync("pruned");
        await node.Operator.CreateRoundAsync(BillSteps.ByDelivery("acme", "bolt") with { Id = "pruned-delivered" });
        await node.DeliverAsync("before-the-prune", "pruned-delivered", "acme", 30);
        await node.Operator.CreateRoundAsync(
            Terms with
            {
                Id = "pruned-instant",
                Bids = [new("acme", 3), new("bolt", 2)],
            }
        );
        (await node.PruneAsync(_clock.GetUtcNow(), PathOf("pruned.archive"))).Succeeded();
    }

    private async Task ScheduleAsync(TestNode node)
    {
        var weekly = new NewSeries(Terms)
        {
            Id = "weekly",
            Mechanism = Auctioneer.CapacityMechanism,
            Schedule = NextOpening(),
        };
        await node.Operator.CreateSeriesAsync(weekly);
        Save("standing.receipt.json", await _clients["acme"].SetStandingBidAsync("weekly", new(4) { Capacity = 200 }));
        await _clients["bolt"].SetStandingBidAsync("weekly", new(3));
        await _clients["cobalt"].SetStandingBidAsync("weekly", new(2));
        await _clients["delta"].SetStandingBidAsync("weekly", new(1));
        await _clients["delta"].WithdrawStandingBidAsync("weekly");

        // The first opening is missed, and the second is made.
        _clock.Jump(3 * UntilOpening);
        var amended = await node.Operator.AmendSeriesAsync(
            "weekly",
            new()
            {
                Reason = "A new day.",
                VoidBids = ["cobalt"],
                Schedule = NextOpening(),
            }
        );
        _clock.MoveTo(amended.Next[0]);
        await node.Operator.PauseSeriesAsync("weekly");
        _scheduled = SeriesIds.OfOpening("weekly", amended.Next[0]);
        await _clients["bolt"].BidAsync(_scheduled, 3.5m);
        await node.Operator.CloseAsync(_scheduled);
        File.Copy(PathOf("standing.receipt.json"), PathOf($"{_scheduled}.receipt-acme.json"));

        Schedule NextOpening() =>
            new(
                FormattableString.Invariant($"{_clock.GetUtcNow() + UntilOpening:s m H d M} *"),
                OpenSeconds: (int)UntilOpening.TotalSeconds
            );
    }

    private async Task DrawAsync(TestNode node)
    {
        var shop = await node.Operator.CreateAccountAsync(Role.Operator, new("shop") { Scope = KeyScope.Serving });
        await File.WriteAllTextAsync(PathOf("shop.key"), shop.Key);
        var serving = node.ClientFor(shop.Key!);
        await node.Operator.CreateSeriesAsync(
            SeriesSteps.Search() with
            {
                Id = "search",
                Schedule = new(Zone: "Europe/Berlin"),
                MinBids = 1,
            }
        );
        Save(
            "drawn.receipt-acme.json",
            await _clients["acme"].SetStandingBidAsync("search", new(3) { Budget = new(1, BudgetPeriod.Month) })
        );
        await _clients["bolt"].SetStandingBidAsync("search", new(2));
        await serving.DrawAsync(
            "search",
            new()
            {
                Id = "drawn",
                Goods = [new("top", 0.3m), new("side", 0.05m)],
                Candidates = [new("acme", 1.5m), new("bolt")],
            }
        );
        await serving.DrawAsync("search", new() { Id = "drawn-again" });
        await serving.DeliverAsync([new("click", "drawn", "acme", 1), new("click", "drawn-again", "bolt", 1)]);
        await serving.DrawAsync("search", new() { Id = "sat-out" });
        await serving.DrawAsync("search", new() { Id = "no-bids", Candidates = [new("delta")] });
        Assert.Equal(201, (await node.SendAsync("POST", "/v1/series/search/rounds", shop.Key, "{}")).Status);
        await node.Operator.VoidAwardAsync("drawn-again", "bolt", "The click was a robot's.");
        await node.Operator.PauseSeriesAsync("search");
        await node.Operator.ResumeSeriesAsync("search");
    }

    private async Task BillAsync(TestNode node)
    {
        await node.Operator.CreateRoundAsync(BillSteps.ByDelivery("acme", "bolt") with { Id = "delivered" });
        await node.DeliverAsync("first", "delivered", "acme", 100);
        await node.Operator.VoidAwardAsync("delivered", "bolt", "It did not pay.");
        await node.Operator.VoidAwardAsync("instant", "bolt", "It was disqualified.");
        await node.Operator.CreditAsync("acme", BillSteps.Credit(5), OpenRequest);
        await node.Operator.CreditAsync("acme", BillSteps.Credit(1) with { Round = "delivered" });
        await node.Operator.CreateRoundAsync(
            TestNode.Round(100) with
            {
                Id = "reoffered",
                Goods = [new("g2", 100)],
                Reoffers = "delivered",
                Disclosure = Disclosure.Open,
                Bids = [new("cobalt", 2)],
            }
        );
        await SaveBundlesAsync(node, "delivered", "reoffered", _scheduled, "drawn", "sat-out", "no-bids");
        Save("drawn.proof.json", await node.Operator.GetLedgerProofAsync("drawn"));
    }
}
