using System.Collections.Concurrent;
using AuctionPlatform.Audit;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;

namespace AuctionPlatform.Server.Tests.Trustees;

// This part holds capacities, which go beside the envelope.
public sealed partial class TrusteeBrowserTests
{
    [Fact]
    public async Task Sums_of_money_become_capacities_in_the_browser_and_on_the_command_line_and_are_never_sent()
    {
        using var committee = await Committee.FormAsync(site.Node, site.Clock);
        var (acme, bolt) = (await site.Node.NewBidderAsync("acme"), await site.Node.NewBidderAsync("bolt"));
        var terms = committee.Terms() with
        {
            Mechanism = "capacity",
            Goods = TestNode.Round(900, 700, 400, 300, 200).Goods,
            Currency = "EUR",
            Unit = "click",
            Roster = [new(acme.Id, Quality: 2), new(bolt.Id)],
        };
        var round = (await site.Node.Operator.CreateRoundAsync(terms)).Id;
        var page = await browser.OpenAsync(site.Node, acme.Key);
        ConcurrentQueue<string> requests = [];
        page.Request += (_, request) => requests.Enqueue($"{request.Url} {request.PostData}");
        await page.VisitAsync($"/rounds/{round}");

        await page.FillAsync("#spend", "7777.77");
        await page.FillAsync("#amount", "3");
        await page.ShowsAsync("You could get up to 1,296 clicks.");
        await page.ShowsAsync("owe at most 7,776.00 EUR");
        await page.LookAsync("sealed-capacity");
        var download = await page.RunAndWaitForDownloadAsync(() => page.ClickAsync("#sealed-bid button.primary"));
        var receipt = AuditFiles.ReadReceipt(await File.ReadAllBytesAsync(await download.PathAsync()));
        var first = await committee.AsAsync(bolt.Key, "bid", round, "4", "--max-spend", "6001");
        var revised = await committee.AsAsync(bolt.Key, "bid", round, "2");
        committee.PassDeadline();
        await committee.SeeThroughAsync(round, committee.A, committee.B);

        Assert.DoesNotContain(requests, request => request.Contains("7777.77", StringComparison.Ordinal));
        Assert.Contains("at most 1500 clicks and owe at most 6000.00 EUR", first.Succeeded().Output);
        Assert.Contains("Your capacity of 1500 is kept", revised.Succeeded().Error);
        var awards = (await site.Node.Operator.GetOutcomeAsync(round)).Awards;
        Assert.Equal([1296, 1500], awards.Select(award => award.Capacity));
        Assert.Equal([1100, 1400], awards.Select(award => award.Weight));
        await committee.VerifyAsync(acme.Client, round, receipt);
    }
}
