using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using Microsoft.Playwright;
using static AuctionPlatform.Server.Tests.Repeating.SeriesSteps;

namespace AuctionPlatform.Server.Tests.Repeating;

public sealed class SeriesBrowserTests(Platform platform, Browser browser) : IClassFixture<Browser>
{
    private const int Advertisers = 12;

    [Fact]
    public async Task A_publisher_makes_a_weekly_series_twelve_advertisers_leave_bids_with_limits_and_one_changes_its_bid_for_a_week()
    {
        var clock = new JumpingClock();
        clock.MoveTo(new(2041, 3, 20, 12, 0, 0, TimeSpan.Zero));
        await using var node = await platform.StartNodeAsync(clock);
        var slots = TestNode.Round(900, 420, 380, 260, 210, 150) with
        {
            Id = "slots",
            Title = "Ad slots",
            Mechanism = Auctioneer.CapacityMechanism,
            Billing = BillingBasis.Delivery,
            Currency = "EUR",
            Unit = "click",
            Reserve = 0.2m,
        };
        await node.Operator.CreateRoundAsync(slots);
        var advertisers = await Task.WhenAll(
            Enumerable.Range(1, Advertisers).Select(number => node.Operator.CreateBidderAsync($"advertiser-{number}"))
        );

        var publisher = await browser.OpenAsync(
            node,
            TestNode.OperatorKey,
            new() { TimezoneId = "Europe/Berlin" },
            at: "/rounds/slots"
        );
        await publisher.PressAsync("Repeat this round");
        await publisher.FillAsync("#id", "weekly");
        await publisher.FillAsync("#open-for", "2");
        await publisher.PressAsync("Show the next openings");
        await publisher.ShowsAsync("Every Monday at 09:00, Berlin time, open for 2 days");
        await publisher.ShowsAsync("Mon 1 Apr 2041, 09:00");
        await publisher.LookAsync("series-repeat");
        await publisher.PressAsync("Create the series");
        await publisher.ShowsAsync("The series is created.");

        // One window does for all, each signing in with its own key.
        var page = await browser.OpenAsync(node, key: null);
        foreach (var (place, advertiser) in advertisers.Index())
        {
            await page.Context.ClearCookiesAsync();
            await page.VisitAsync("/series/weekly");
            await page.FillAsync("#key", advertiser.Key!);
            await page.EnterAsync();
            await page.FillAsync("#capacity", "900");
            await page.FillAsync("#budget", "100");
            await page.FillAsync("#amount", $"0.{90 - (5 * place)}");
            await page.EnterAsync();
            await page.ShowsAsync("for at most 900 clicks a round, with a budget for draws of 100.00 EUR a day");
        }

        var openings = (await node.Operator.GetSeriesAsync("weekly")).Next;
        clock.MoveTo(openings[0]);
        await page.ReloadAsync();
        await page.LookAsync("series-bidder");
        await page.PressAsync("this round");
        await page.ShowsAsync("Your sealed bid of 0.35 EUR");
        await page.ShowsAsync("this round alone");
        await page.FillAsync("#amount", "1.20");
        await page.EnterAsync();
        await page.ShowsAsync("Your sealed bid of 1.20 EUR");

        // The round's page would load itself again as the round closes.
        await page.VisitAsync("/series");
        List<string> winners = [];
        foreach (var opening in openings.Take(3))
        {
            clock.MoveTo(opening.AddDays(1));
            var round = (await node.Operator.GetSeriesAsync("weekly")).LatestRound!;
            var outcome = await node.Operator.CloseAsync(round);
            Assert.Equal(Advertisers, outcome.Awards.Count(award => award.Capacity == 900 && award.Weight <= 900));
            winners.Add(outcome.Awards[0].Bidder);
        }

        Assert.Equal(["advertiser-12", "advertiser-1", "advertiser-1"], winners);
        var draw = await node.Operator.DrawAsync("weekly", new() { Candidates = [new("advertiser-12")] });
        await node.DeliverAsync("clicks", draw.Id, "advertiser-12", 150);
        await page.VisitAsync("/series/weekly");
        await page.ShowsAsync("You have spent 30.00 EUR of 100.00 EUR today.");

        await publisher.ReloadAsync();
        await Assertions.Expect(publisher.Locator(".bars rect")).ToHaveCountAsync(4);
        await Assertions.Expect(publisher.Locator("#rounds tbody tr")).ToHaveCountAsync(4);
        await publisher.LookAsync("series-operator");
        await publisher.PressAsync("Amend");
        await publisher.FillAsync("#reserve", "0.25");
        await publisher.PressAsync("Amend the series");
        await publisher.ShowsAsync("voids 12 standing bids");
        await publisher.LookAsync("series-amend");
        await publisher.PressAsync("Amend the series");
        await publisher.ShowsAsync("0 standing bids");
        await publisher.PressAsync("Backtest its rounds");
        await publisher.ShowsAsync("4 rounds");
        await page.VisitAsync("/series");
        await page.ShowsAsync("Your bid is void");
        await page.LookAsync("series-list");

        (await node.AuditAsync(await node.LogKeyAsync())).Succeeded();
        Assert.Empty(browser.Complaints);
    }
}
