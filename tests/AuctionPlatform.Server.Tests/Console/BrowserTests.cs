using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class BrowserTests(Platform platform, Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task An_operator_two_bidders_and_an_auditor_run_a_round_by_keyboard()
    {
        await using var node = await platform.StartNodeAsync();
        var host = await SignInAsync(node, TestNode.OperatorKey, new() { TimezoneId = "Asia/Kolkata" });
        await host.ShowsAsync("Run your first auction");
        var acme = await SignInAsync(
            node,
            await RegisterAsync(host, "Bidders", "acme"),
            new() { TimezoneId = "America/Lima" }
        );
        var bolt = await SignInAsync(
            node,
            await RegisterAsync(host, "Bidders", "bolt"),
            new()
            {
                ViewportSize = new() { Width = 360, Height = 640 },
            }
        );
        await host.LookAsync("bidders");
        var auditor = await SignInAsync(
            node,
            await RegisterAsync(host, "Auditors", "audit"),
            new() { ColorScheme = ColorScheme.Dark }
        );

        await CreateAsync(host);
        var round = Assert.Single((await node.Operator.ListRoundsAsync()).Items);
        Assert.Equal(new DateTimeOffset(2099, 1, 31, 11, 30, 0, TimeSpan.Zero), round.ClosesAt);

        // Nobody reloads: the round reaches the list, and later the outcome reaches the bidders, by the feed.
        await acme.ShowsAsync("31 Jan 2099, 06:30");
        await acme.IsUsableAsync();
        var receipt = await BidAsync(acme, bolt);
        await host.ShowsAsync("2 bids");
        await host.PressAsync("Close the round");
        await host.IsUsableAsync();
        await host.PressAsync("Close and settle");

        // The bundles weigh 7 and 3. acme pays bolt's 2 for 4 units, and the reserve for the other 3.
        await acme.ShowsAsync("You rank 1 of 2, get 2 goods of weight 7, and pay 11.00");
        await bolt.ShowsAsync("You rank 2 of 2, get 1 good of weight 3, and pay 3.00");
        await bolt.ShowsAsync(
            "Take top (weight 5) out of the bundle of acme, and the envy ends: 2 is left, and bolt has 3."
        );
        await bolt.IsUsableAsync();
        await host.ShowsAsync("Who gets what");
        Assert.Contains(
            "1,acme,\"top;foot\",7,5,11,11.00",
            Encoding.UTF8.GetString(await host.DownloadAsync("Export CSV")),
            StringComparison.Ordinal
        );
        await host.PressAsync("acme");
        await host.ShowsAsync("The bid of bolt");
        await host.IsUsableAsync();
        await acme.PressAsync("Statement");
        await acme.ShowsAsync("from 1 round");
        await acme.IsUsableAsync();

        var bundle = AuditFiles.ReadBundle(await AuditAsync(auditor));
        Assert.Empty(
            BundleVerifier
                .Verify(
                    bundle,
                    VerifierKey.Parse(await node.Operator.GetLogKeyAsync()),
                    AuditFiles.ReadReceipt(receipt)
                )
                .LeftOut
        );

        await bolt.PressAsync("Rounds");
        await bolt.ShowsAsync("Title or id");
        await node.Operator.RotateKeyAsync("bolt");
        await bolt.ShowsAsync("Your key no longer works");
        await bolt.IsUsableAsync();
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task With_no_script_an_ambiguous_upload_is_asked_about_and_kept()
    {
        var node = await platform.SharedNodeAsync();
        var host = await SignInAsync(node, TestNode.OperatorKey, new() { JavaScriptEnabled = false });
        await host.GotoAsync("/new-round");
        await host.SetInputFilesAsync(
            "#file",
            new FilePayload
            {
                Name = "slots.csv",
                MimeType = "text/csv",
                Buffer =
                [
                    .. Encoding.Unicode.GetPreamble(),
                    .. Encoding.Unicode.GetBytes("Slot\tClicks\nSüd\t1,234\n"),
                ],
            }
        );
        await host.FillAsync("#closes", "2099-01-31T17:00");
        await host.ClickAsync("[value=create]");
        await host.ShowsAsync("is ambiguous");
        await host.SelectOptionAsync("#DecimalMark", "comma");
        await host.ClickAsync("[value=create]");
        await host.ShowsAsync("31 Jan 2099, 17:00:00 UTC");

        var address = new Uri(await host.EvaluateAsync<string>("location.href"));
        var round = await node.Operator.GetRoundAsync(address.Segments[^1]);
        Assert.Equal([new("Süd", 1.234m)], round.Goods);
    }

    private static async Task<string> RegisterAsync(IPage host, string section, string id)
    {
        await host.PressAsync(section);
        Assert.Equal(0, await host.Locator("#new-key").CountAsync());
        await host.TypeByKeyboardAsync("#id", id);
        await host.PressAsync("Register and show me the key");
        await host.ShowsAsync($"The key of {id}");
        return await host.InnerTextAsync("#new-key");
    }

    private static async Task CreateAsync(IPage host)
    {
        await host.PressAsync("Rounds");
        await host.PressAsync("New round");
        await host.TypeByKeyboardAsync("#goods", "top, 5\nside, 3\nfoot, 2");
        await host.TypeByKeyboardAsync("#title", "Spring");
        await host.TypeByKeyboardAsync("#reserve", "1");
        await host.FillAsync("#closes", "2099-01-31T17:00");
        await host.UncheckAsync("#firm");
        await host.PressAsync("Preview the bundles");
        await host.ShowsAsync("Read 3 goods of total weight 10.");
        await host.IsUsableAsync();
        await host.PressAsync("Create the round");
        await host.ShowsAsync("The round is created.");
    }

    private static async Task<byte[]> BidAsync(IPage acme, IPage bolt)
    {
        await acme.PressAsync("Spring");
        await SendAsync(acme, "0.5", "below the reserve of 1");
        await Assertions.Expect(acme.Locator("#amount")).ToHaveValueAsync("0.5");
        await acme.IsUsableAsync();
        await SendAsync(acme, "4", "Your sealed bid of 4 a unit stands.");
        await SendAsync(acme, "5", "Your sealed bid of 5 a unit stands.");

        await bolt.PressAsync("Spring");
        await SendAsync(bolt, "9,5", "Your sealed bid of 9.5 a unit stands.");
        await bolt.PressAsync("Withdraw");
        await bolt.PressAsync("Withdraw my bid");
        await bolt.ShowsAsync("Your bid is withdrawn.");
        Assert.Null(AuditFiles.ReadReceipt(await bolt.DownloadAsync("Download the receipt")).Amount);
        await SendAsync(bolt, "2", "Your sealed bid of 2 a unit stands.");
        return await acme.DownloadAsync("Download the receipt");

        static async Task SendAsync(IPage bidder, string amount, string reply)
        {
            await bidder.TypeByKeyboardAsync("#amount", amount);
            await bidder.EnterAsync();
            await bidder.ShowsAsync(reply);
        }
    }

    private static async Task<byte[]> AuditAsync(IPage auditor)
    {
        await auditor.PressAsync("Spring");
        await auditor.PressAsync("Timeline");
        await auditor.PressAsync("bolt withdrew its bid");
        await auditor.ShowsAsync("After entry 4 Status Open Standing 1 bid");
        await auditor.IsUsableAsync();
        await auditor.PressAsync("What if");
        await auditor.ShowsAsync("the outcome is exactly the recorded one");
        await auditor.TypeByKeyboardAsync("#reserve", "2");
        await auditor.EnterAsync();
        await auditor.ShowsAsync("The payments would have summed to 6 more");
        await auditor.IsUsableAsync();
        await auditor.PressAsync("Goods");
        await auditor.ShowsAsync("Goes to");
        await auditor.IsUsableAsync();
        await auditor.PressAsync("Verify");
        await auditor.ShowsAsync("Verified");
        await auditor.IsUsableAsync();
        return await auditor.DownloadAsync("Download the bundle");
    }

    private async Task<IPage> SignInAsync(TestNode node, string key, BrowserNewContextOptions options)
    {
        var page = await browser.OpenAsync(node, key: null, options);
        await page.SignInByKeyboardAsync(key);
        return page;
    }
}
