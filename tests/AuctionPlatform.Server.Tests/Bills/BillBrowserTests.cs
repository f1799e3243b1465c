using System.Globalization;
using System.Text;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.Bills;

public sealed class BillBrowserTests(Platform platform, Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task A_publisher_bills_short_deliveries_a_resold_default_and_a_credit_across_a_months_end()
    {
        var clock = new JumpingClock();
        var monthEnd = new DateTimeOffset(clock.GetUtcNow().Year + 1, 2, 1, 0, 0, 0, TimeSpan.Zero);
        clock.Jump(monthEnd.AddHours(-1) - clock.GetUtcNow());
        await using var node = await platform.StartNodeAsync(clock);
        var acme = node.ClientFor((await node.Operator.CreateBidderAsync("acme", "Acme Ltd")).Key!);
        var boltKey = (await node.Operator.CreateBidderAsync("bolt", "Bolt GmbH")).Key!;
        var bolt = node.ClientFor(boltKey);
        var terms = BillSteps.ByDelivery("acme", "bolt") with
        {
            Id = "slots",
            Title = "Winter slots",
            Reserve = 1,
            Bids = null,
        };
        await node.Operator.CreateRoundAsync(terms);

        // In Tokyo it is February already.
        var publisher = await browser.OpenAsync(node, TestNode.OperatorKey, new() { TimezoneId = "Asia/Tokyo" });
        var advertiser = await browser.OpenAsync(node, boltKey, at: "/rounds/slots");
        await advertiser.FillAsync("#amount", "3");
        await advertiser.ShowsAsync("You pay for each click delivered");
        await advertiser.ShowsAsync("you would owe at most 1,200.00");
        await acme.BidAsync("slots", 5);
        await bolt.BidAsync("slots", 3);
        await node.Operator.CloseAsync("slots");

        await publisher.VisitAsync("/rounds/slots");
        await UploadAsync(publisher, "acme,150\nbolt,40", "The deliveries are billed.");
        await UploadAsync(publisher, "acme,150\nbolt,40", "billed nothing more");
        await publisher.ShowsAsync("150 of 300 clicks");
        await publisher.PressAsync("Bills");
        await publisher.ShowsAsync("390.00 EUR");
        var january = await publisher.DownloadAsync("Export CSV");

        clock.Jump(TimeSpan.FromHours(2));
        await publisher.VisitAsync("/rounds/slots");
        await UploadAsync(publisher, "bolt,35", "The deliveries are billed.");
        await publisher.ClickAsync("summary:text-is('Void an award')");
        await publisher.SelectOptionAsync("#winner", "acme");
        await publisher.FillAsync("#why", "It did not pay.");
        await publisher.EnterAsync();
        await publisher.ShowsAsync("Void: It did not pay.");
        await publisher.LookAsync("outcome-billed");

        await publisher.PressAsync("Offer the unsold goods again");
        await publisher.Locator("[value=create]").FocusAsync();
        await publisher.EnterAsync();
        await publisher.ShowsAsync("The round is created.");
        var again = (await node.Operator.ListRoundsAsync()).Items[^1];
        Assert.Equal(("slots", "g1"), (again.Reoffers, again.Goods.Single().Id));
        await bolt.BidAsync(again.Id, 2);
        await node.Operator.CloseAsync(again.Id);
        await publisher.VisitAsync($"/rounds/{again.Id}");
        await UploadAsync(publisher, "bolt,120", "The deliveries are billed.");

        await publisher.VisitAsync("/bills?bidder=bolt");
        await publisher.FillAsync("#amount", "25");
        await publisher.FillAsync("#currency", "eur");
        await publisher.FillAsync("#reason", "The banner was down.");
        await publisher.EnterAsync();
        await publisher.ShowsAsync("The credit is on the bill.");
        await publisher.VisitAsync("/bills");
        await Assertions.Expect(publisher.Locator(".figures")).ToContainTextAsync("−220.00 EUR");
        await Assertions
            .Expect(publisher.Locator("#by-bidder tr", new() { HasText = "bolt" }))
            .ToContainTextAsync("130.00 EUR");
        await publisher.ShowsAsync("Delivery of 120 clicks in Winter slots (offered again)");
        await publisher.LookAsync("bills");
        Assert.Equal([("acme", -350m), ("bolt", 130m)], SumsOf(await publisher.DownloadAsync("Export CSV")));
        await publisher.PressAsync("Last month");
        Assert.Equal(january, await publisher.DownloadAsync("Export CSV"));
        Assert.Equal([("acme", 350m), ("bolt", 40m)], SumsOf(january));

        await node.Operator.SuspendAsync("bolt");
        var suspended = await browser.OpenAsync(node, boltKey);
        await suspended.PressAsync("This month");
        await Assertions.Expect(suspended.Locator(".figures")).ToContainTextAsync("130.00 EUR");
        await suspended.LookAsync("bill-own");
        Assert.NotEmpty(await suspended.DownloadAsync("Winter slots (its bundle)"));
        await suspended.PressAsync("Last month");
        await Assertions.Expect(suspended.Locator(".figures")).ToContainTextAsync("40.00 EUR");
        (await node.AuditAsync(await node.LogKeyAsync())).Succeeded();
        Assert.Empty(browser.Complaints);
    }

    private static async Task UploadAsync(IPage page, string rows, string notice)
    {
        var report = Encoding.UTF8.GetBytes($"Advertiser,Clicks\n{rows}\n");
        await page.SetInputFilesAsync(
            "#file",
            new FilePayload
            {
                Name = "clicks.csv",
                MimeType = "text/csv",
                Buffer = report,
            }
        );
        await page.Locator("#label").FocusAsync();
        await page.EnterAsync();
        await page.ShowsAsync(notice);
    }

    private static IEnumerable<(string Bidder, decimal Amount)> SumsOf(byte[] csv)
    {
        var rows = Encoding.UTF8.GetString(csv).Trim().Split('\n').Select(row => row.Split(',')).ToList();
        var amount = Array.IndexOf(rows[0], "amount");
        return rows.Skip(1)
            .GroupBy(
                row => row[0],
                row => decimal.Parse(row[amount], CultureInfo.InvariantCulture),
                (bidder, own) => (bidder, own.Sum())
            )
            .Order();
    }
}
