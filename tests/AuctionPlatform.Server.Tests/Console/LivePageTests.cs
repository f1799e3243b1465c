using AuctionPlatform.Server.Tests.Support;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.WebConsole;

/// <summary>A page follows its round, but never at the cost of what is typed or on its way.</summary>
public sealed class LivePageTests(Platform platform, Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task A_page_keeps_what_is_typed_and_waits_for_the_reply_to_its_form()
    {
        var node = await platform.SharedNodeAsync();
        var round = (await node.Operator.CreateRoundAsync(TestNode.Round(3, 1))).Id;
        var bidder = await node.NewBidderAsync();
        var page = await browser.OpenAsync(node, bidder.Key, at: $"/rounds/{round}");

        await node.Operator.AmendAsync(round, new("A typo.") { Title = "Untouched, so it follows" });
        await page.ShowsAsync("Untouched, so it follows");

        await page.TypeByKeyboardAsync("#amount", "7");
        await node.Operator.AmendAsync(round, new("Another.") { Title = "Touched, so it stays" });
        await page.ShowsAsync("This page is out of date");
        await Assertions.Expect(page.Locator("#amount")).ToHaveValueAsync("7");
        await page.LookAsync("outdated");
        await page.PressAsync("Load it again");
        await page.ShowsAsync("Touched, so it stays");
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task A_form_whose_own_change_is_announced_before_its_reply_comes_still_gets_that_reply()
    {
        var node = await platform.SharedNodeAsync();
        var round = (await node.Operator.CreateRoundAsync(TestNode.Round(3, 1))).Id;
        var page = await browser.OpenAsync(node, TestNode.OperatorKey, at: $"/rounds/{round}");
        var overtaken = new TaskCompletionSource();
        var reloads = 0;
        page.Request += (_, request) =>
            reloads += request.IsNavigationRequest && request.Method == "GET" && !overtaken.Task.IsCompleted ? 1 : 0;
        await page.RouteAsync("**/close", HoldReplyAsync);

        // Nothing is typed, so only the form's being on its way can keep the page.
        await page.PressAsync("Close the round");
        await page.PressAsync("Close and settle");

        await page.ShowsAsync("No bid stood at the close");
        Assert.Equal(0, reloads);

        // The script has acted on the news once it asks for more.
        async Task HoldReplyAsync(IRoute route)
        {
            var reply = await route.FetchAsync(new() { MaxRedirects = 0 });
            await page.WaitForRequestAsync("**/standing");
            await page.WaitForRequestAsync("**/standing");
            overtaken.SetResult();
            await route.FulfillAsync(new() { Response = reply });
        }
    }
}
