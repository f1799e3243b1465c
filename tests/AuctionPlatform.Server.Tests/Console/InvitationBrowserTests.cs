using System.Text;
using AuctionPlatform.Server.Tests.Accounts;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class InvitationBrowserTests(Platform platform, Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task Twelve_bidders_join_from_one_file_and_an_auditor_finds_out_who_cancelled_their_round()
    {
        await using var node = await platform.StartNodeAsync();
        var host = await browser.OpenAsync(node, TestNode.OperatorKey);
        var guest = await browser.OpenAsync(node, key: null);
        var round = await node.Operator.OpenRoundAsync();

        var links = await ImportTwelveAsync(host);
        await guest.VisitAsync(links[0]);
        await guest.LookAsync("join");
        foreach (var (place, link) in links.Index())
        {
            var key = await JoinAsync(guest, link);
            Assert.StartsWith($"bidder.firm-{place + 1}.", key, StringComparison.Ordinal);
            await node.ClientFor(key).BidAsync(round, place + 1);
        }

        await guest.LookAsync("joined");
        await guest.PressAsync("I have saved my key");
        await guest.PressAsync("Account");
        await guest.ShowsAsync("Whoever held the link redeemed the invitation of the bidder firm-12");
        await guest.PressAsync("Replace my key");
        await guest.PressAsync("Replace the key");
        await guest.PressAsync("Back to the account");
        await guest.ShowsAsync($"The key of firm-12 was replaced while it had a standing bid in {round}");
        await guest.LookAsync("own-account-warned");
        await guest.VisitAsync($"/rounds/{round}");
        await guest.PressAsync("Who can read a bid before the close?");
        await guest.ShowsAsync("Whoever holds the key that placed it");

        await JoinAsync(guest, await InviteAsync(host, "Operators", "desk"));
        await guest.VisitAsync($"/rounds/{round}");
        await guest.PressAsync("Cancel the round");
        await guest.TypeByKeyboardAsync("#reason", "The slots were sold elsewhere.");
        await guest.EnterAsync();

        await JoinAsync(guest, await InviteAsync(host, "Auditors", "audit"));
        await guest.PressAsync("I have saved my key");
        await guest.PressAsync("Activity");
        await guest.TypeByKeyboardAsync("#subject", round);
        await guest.EnterAsync();
        await guest.ShowsAsync($"Operator desk cancelled the round {round}");
        await guest.ShowsAsync($"The operator created the round {round}");
        await guest.LookAsync("activity");
        Assert.Empty(browser.Complaints);
    }

    private static async Task<IReadOnlyList<string>> ImportTwelveAsync(IPage host)
    {
        var rows = Enumerable.Range(1, 12).Select(n => $"firm-{n};\"Firm <b>{n}</b>; Ltd\";bids-{n}@example.com");
        var file = Encoding.UTF8.GetBytes($"Id;Name;E-mail\r\n{string.Join("\r\n", rows)}\r\n");
        await host.PressAsync("Bidders");
        await host.LookAsync("bidders-empty");
        await host.SetInputFilesAsync(
            "#file",
            new FilePayload
            {
                Name = "firms.csv",
                MimeType = "text/csv",
                Buffer = file,
            }
        );
        await host.PressAsync("Invite them all");

        await host.ShowsAsync("You have invited 12 bidders");
        await host.ShowsAsync("Firm <b>12</b>; Ltd");
        await host.LookAsync("invitations");
        var links = await host.Locator(".invitations code").AllInnerTextsAsync();
        var saved = Encoding.UTF8.GetString(await host.DownloadAsync("Download the links"));
        Assert.Equal(12, links.Count);
        Assert.All(links, link => Assert.Contains(link, saved, StringComparison.Ordinal));
        return links;
    }

    private static async Task<string> InviteAsync(IPage host, string section, string id)
    {
        await host.PressAsync(section);
        await host.TypeByKeyboardAsync("#id", id);
        await host.EnterAsync();
        return await host.InnerTextAsync("#new-invitation");
    }

    private static async Task<string> JoinAsync(IPage guest, string link)
    {
        await guest.Context.ClearCookiesAsync();
        await guest.VisitAsync(link);

        // As many people do. The second click must not use the invitation again.
        await guest.DblClickAsync("text=Join and get my key");
        return await guest.InnerTextAsync("#new-key");
    }
}
