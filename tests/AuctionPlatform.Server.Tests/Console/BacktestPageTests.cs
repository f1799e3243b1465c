using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Routes;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class BacktestPageTests(Platform platform, Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task A_point_of_the_chart_starts_a_round_on_its_terms()
    {
        var node = await platform.SharedNodeAsync();
        var title = await SellAsync(node);
        var page = await browser.OpenAsync(node, TestNode.OperatorKey);

        await page.PressAsync("Backtest");
        await page.TypeByKeyboardAsync("#search", title);
        await page.TypeByKeyboardAsync("#reserves", "0 1,5 4");
        await page.TypeByKeyboardAsync("#winners", "1, all");
        await page.EnterAsync();

        await page.ShowsAsync("As recorded, 1 round earned 4.00 EUR");
        await page.ShowsAsync("were never recorded");
        await page.ShowsAsync("may shade them");
        await Assertions.Expect(page.Locator(".chart circle")).ToHaveCountAsync(6);
        await page.IsUsableAsync();
        await page.GetByLabel("Start a round. 1 winner, reserve 4: 16.00 EUR").ClickAsync();
        await Assertions.Expect(page.Locator("[name=reserve]")).ToHaveValueAsync("4");
        await Assertions.Expect(page.Locator("[name=maxWinners]")).ToHaveValueAsync("1");
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task A_long_backtest_shows_its_progress_before_its_result()
    {
        var node = await platform.SharedNodeAsync();
        var endless = await BacktestTests.EndlessRequestAsync(node);
        var page = await browser.OpenAsync(node, (await node.NewAuditorAsync()).Key);

        await page.GotoAsync(
            $"/backtest?search={endless.Search}&reserves=0&winners=35+36+37+38+39+40&mechanism=nash",
            new() { WaitUntil = WaitUntilState.Commit }
        );

        await page.ShowsAsync("Replayed 0 of 1 rounds");
        await page.Context.CloseAsync();
    }

    [Fact]
    public async Task An_auditor_gets_the_chart_with_no_links_a_bidder_gets_none_and_a_fault_is_named()
    {
        var node = await platform.SharedNodeAsync();
        var path = $"/backtest?search={await SellAsync(node)}";
        using var auditor = await Visitor.SignInAsync(node, (await node.NewAuditorAsync()).Key);
        using var bidder = await Visitor.SignInAsync(node, (await node.NewBidderAsync()).Key);

        var chart = await auditor.GetAsync(path);

        chart.Has(200, "1 winner, reserve 4.5: 18.00 EUR");
        Assert.DoesNotContain("/new-round", chart.Html, StringComparison.Ordinal);
        Assert.Equal(403, (await bidder.GetAsync(path)).Status);
        (await auditor.GetAsync($"{path}&winners=0")).Has(400, "whole numbers above 0");
        (await auditor.GetAsync($"{path}&from=2030-01-02&to=2030-01-01")).Has(400, "Choose a day after the first");
        (await auditor.GetAsync($"{path}-other")).Has(200, "No settled round matches");
    }

    [Fact]
    public async Task The_day_that_ends_a_period_is_left_out_as_on_every_other_page()
    {
        var node = await platform.SharedNodeAsync();
        var round = await node.Operator.GetRoundAsync(await SellAsync(node));
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        (await BeforeAsync(round.CreatedAt)).Has(200, "No settled round matches");
        (await BeforeAsync(round.CreatedAt.AddDays(1))).Has(200, "As recorded, 1 round");

        Task<Reply> BeforeAsync(DateTimeOffset day) =>
            host.GetAsync(FormattableString.Invariant($"/backtest?search={round.Id}&to={day.UtcDateTime:yyyy-MM-dd}"));
    }

    [Fact]
    public async Task Each_unit_gets_its_own_chart_with_reserves_that_suit_all_its_rounds()
    {
        var node = await platform.SharedNodeAsync();
        var title = TestNode.NewId("market");
        async Task<string> RunAsync(string unit, decimal best, Direction direction = Direction.Sale)
        {
            var reserve = direction == Direction.Sale ? 0 : 100;
            var round = TestNode.Round(10) with
            {
                Title = title,
                Currency = "USD",
                Unit = unit,
                Direction = direction,
                Reserve = reserve,
                Bids = [new("a", best)],
            };
            return (await node.Operator.CreateRoundAsync(round)).Id;
        }

        await RunAsync("hour", 80, Direction.Procurement);
        await RunAsync("episode", 400);
        await RunAsync("clicks", 0.85m);
        await RunAsync("Click", 0.85m);
        var latestOfClicks = await RunAsync("click", 0.55m);
        await RunAsync("episode", 400);
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var page = await host.GetAsync($"/backtest?search={title}&winners=1");

        var clicks = page
            .Decoded.Split("<h2>")
            .Single(card => card.StartsWith("Sales in USD, per click", StringComparison.Ordinal));
        Assert.Contains(
            $"like={latestOfClicks}&reserve=0.85",
            clicks.Split("The best reserve")[1].Split("</table>")[0],
            StringComparison.Ordinal
        );
        page.Has(200, "reserve 400: 8,000.00 USD");
        page.Has(200, "reserve 80: 800.00 USD");
    }

    [Fact]
    public async Task Work_that_a_cap_leaves_unbought_is_not_a_saving()
    {
        var node = await platform.SharedNodeAsync();
        var tender = TestNode.Round(5, 5) with
        {
            Direction = Direction.Procurement,
            Reserve = 100,
            MaxWeight = 5,
            Unit = "hour",
            Bids = [new("a", 60), new("b", 80)],
        };
        var id = (await node.Operator.CreateRoundAsync(tender)).Id;
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var page = await host.GetAsync($"/backtest?search={id}&reserves=90&winners=1+all");

        page.Has(200, "1 winner, reserve 90: 400, welfare 150, 5 hours unbought");
        page.Has(200, ">-10%<");
        Assert.DoesNotContain(">-60%<", page.Decoded, StringComparison.Ordinal);
        var rows = await node.Operator.BacktestAsync(new() { Search = id, MaxWinners = [1] });
        Assert.Equal([null, "5"], rows.Select(row => row.Unbought?.ToString()));
    }

    private static async Task<string> SellAsync(TestNode node)
    {
        var round = TestNode.Round(3, 1) with { Currency = "EUR", Bids = [new("a", 5), new("b", 2)] };
        return (await node.Operator.CreateRoundAsync(round)).Id;
    }
}
