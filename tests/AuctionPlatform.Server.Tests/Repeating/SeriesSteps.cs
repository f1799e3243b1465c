using System.Text;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Repeating;

internal static class SeriesSteps
{
    /// <summary>Two slots with chances of a click of 0.2 and 0.1, billed by the click, with a reserve of 0.10 EUR.</summary>
    public static NewSeries Search() =>
        new()
        {
            Id = TestNode.NewId("search"),
            Mechanism = Auctioneer.PositionsMechanism,
            Billing = BillingBasis.Delivery,
            Currency = "EUR",
            Unit = "click",
            Reserve = 0.1m,
            Goods = [new("top", 0.2m), new("side", 0.1m)],
        };

    /// <summary>A new bidder with a standing bid.</summary>
    public static async Task<TestAccount> AdvertiserAsync(
        this TestNode node,
        string series,
        Exact amount,
        Budget? budget = null
    )
    {
        var bidder = await node.NewBidderAsync();
        await bidder.Client.SetStandingBidAsync(series, new(amount) { Budget = budget });
        return bidder;
    }

    public static NewDraw Among(params TestAccount[] bidders) =>
        new() { Candidates = [.. bidders.Select(bidder => new Candidate(bidder.Id))] };

    public static async Task<List<RoundView>> RoundsOfAsync(
        this AuctionClient client,
        RoundQuery query,
        int pageItems = 1_000
    ) => await Cli.Pages.ItemsAsync(after => client.FindRoundsAsync(query, after, pageItems)).ToListAsync();

    public static async Task<List<SeriesEntry>> LogOfAsync(this TestNode node, string series) =>
        await Cli
            .Pages.ItemsAsync(after => node.Operator.GetSeriesEventsAsync(series, after, 1_000))
            .Select(logged => SeriesEntry.Read(Encoding.UTF8.GetBytes(logged.Entry)))
            .ToListAsync();

    public static void MoveTo(this JumpingClock clock, DateTimeOffset time) => clock.Jump(time - clock.GetUtcNow());
}
