using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class AuditPageTests(Platform platform, Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task An_auditor_sees_the_periods_rounds_the_checkpoint_the_command_and_then_what_is_at_fault()
    {
        await using var node = await platform.StartNodeAsync();
        var (deleted, misbilled) = (await node.InstantRoundAsync(), await node.InstantRoundAsync());
        var bidder = await node.NewBidderAsync();
        var page = await browser.OpenAsync(node, (await node.NewAuditorAsync()).Key, at: $"{node.Url}audit");
        await page.ShowsAsync("Nothing is at fault");
        await page.ShowsAsync("Rounds verified, and held against their leaves: 2.");
        await page.ShowsAsync(Convert.ToBase64String((await node.CheckpointAsync()).Root.Span));
        await page.LookAsync("audit");

        Assert.EndsWith("-01", await page.InputValueAsync("#from"));
        await page.FillAsync("#from", "");
        await page.FillAsync("#to", "2001-02-03");
        await page.PressAsync("Check the period");
        await page.ShowsAsync("Rounds verified, and held against their leaves: 0.");
        await page.ShowsAsync($"--to 2001-02-03 --state audit.state --log-key {await node.LogKeyAsync()}");

        await node.CutAsync($"round/{deleted}", 0);
        await node.SqlAsync($"update auction.awards set currency = '<b>' where round = '{misbilled}' and rank = 1");
        await page.GotoAsync($"{node.Url}audit");
        await page.ShowsAsync($"round/{deleted}: The ledger has its ending");
        await page.ShowsAsync($"round/{misbilled}: The bill of 'acme' has 4.00 <b>");
        await page.LookAsync("audit-faults");

        using var visitor = await Visitor.SignInAsync(node, bidder.Key);
        Assert.Equal(403, (await visitor.GetAsync("/audit")).Status);
    }
}
