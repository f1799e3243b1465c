using System.Globalization;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.WebConsole;

/// <summary>What only a browser has: a time zone, a history and a screen.</summary>
public sealed class HistoryAndZoneTests(Platform platform, Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task A_copy_for_next_week_keeps_the_hour_when_the_clocks_change_and_Back_keeps_its_form()
    {
        var node = await platform.SharedNodeAsync();
        var page = await browser.OpenAsync(node, TestNode.OperatorKey, new() { TimezoneId = "Europe/Berlin" });

        foreach (
            var (friday, next) in new[]
            {
                ("2100-03-26T17:00+01:00", "2100-04-02T17:00"),
                ("2100-10-29T17:00+02:00", "2100-11-05T17:00"),
            }
        )
        {
            var closesAt = DateTimeOffset.Parse(friday, CultureInfo.InvariantCulture);
            var round = await node.Operator.CreateRoundAsync(TestNode.Round(3, 1) with { ClosesAt = closesAt });
            await page.GotoAsync($"/new-round?like={round.Id}&next=week");
            await Assertions.Expect(page.Locator("#closes")).ToHaveValueAsync(next);
        }

        await page.FillAsync("#title", "Typed before the preview");
        await page.Locator("[value=preview]").FocusAsync();
        await page.EnterAsync();
        await page.GotoAsync("/charges");
        await page.GoBackAsync();

        await Assertions.Expect(page.Locator("#title")).ToHaveValueAsync("Typed before the preview");
        await Assertions.Expect(page.Locator("#closes")).ToHaveValueAsync("2100-11-05T17:00");
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task On_a_phone_a_bid_and_a_withdrawal_are_confirmed_on_the_screen_and_Back_sends_neither_again()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        var description = string.Concat(Enumerable.Repeat("A line of the description.\n", 40));
        var round = await node.Operator.CreateRoundAsync(
            TestNode.Round(3, 1) with
            {
                Reserve = 1,
                Description = description,
            }
        );
        var phone = await browser.OpenAsync(
            node,
            bidder.Key,
            new()
            {
                ViewportSize = new() { Width = Screenshots.PhoneWidth, Height = 700 },
            },
            at: $"/rounds/{round.Id}"
        );

        await phone.FillAsync("#amount", "2");
        await phone.EnterAsync();
        await Assertions.Expect(phone.GetByText("Your sealed bid of")).ToBeInViewportAsync();
        await phone.GetByText("Withdraw", new() { Exact = true }).ClickAsync();
        await phone.PressAsync("Withdraw my bid");
        await Assertions.Expect(phone.GetByText("Your bid is withdrawn")).ToBeInViewportAsync();
        await phone.GotoAsync("/charges");
        await phone.GoBackAsync();

        await phone.ShowsAsync("Place bid");
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task The_lists_days_are_those_that_it_shows()
    {
        var node = await platform.SharedNodeAsync();
        var round = await node.Operator.CreateRoundAsync(TestNode.Round(1));

        // A zone in which the round was created on another day than in UTC.
        var (zone, hours) = round.CreatedAt.UtcDateTime.Hour < 11 ? ("Etc/GMT+12", -12) : ("Etc/GMT-14", 14);
        var day = round.CreatedAt.UtcDateTime.AddHours(hours);
        var page = await browser.OpenAsync(node, TestNode.OperatorKey, new() { TimezoneId = zone });
        await page.FillAsync("#from", day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture));
        await page.FillAsync("#to", day.AddDays(1).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture));
        await page.FillAsync("#search", round.Id);
        await page.EnterAsync();

        await Assertions.Expect(page.Locator("table.rounds")).ToContainTextAsync($"Created {day.Day} ");
        await page.LookAsync("list-by-day");
    }
}
