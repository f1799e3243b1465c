using System.Collections.Concurrent;
using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.Trustees;

public sealed partial class TrusteeBrowserTests(JumpingNode site, Browser browser)
    : IClassFixture<JumpingNode>,
        IClassFixture<Browser>
{
    [Fact]
    public async Task The_browser_and_the_library_make_identical_envelopes_from_one_seed()
    {
        var random = new Random(3);
        var page = await browser.OpenAsync(site.Node, key: null);
        string[] amounts = ["0", "2.5", "999999999999999.9999999999999", "0.00000000000000000001"];
        foreach (var (threshold, count) in new[] { (1, 1), (2, 2), (2, 3), (3, 5), (4, 7), (7, 7) })
        {
            var panel = PanelOf(threshold, count, random);
            var amount = amounts[random.Next(amounts.Length)];
            var seed = new byte[32];
            random.NextBytes(seed);
            var expected = panel.Seal("acme", Exact.Parse(amount), seed);

            var made = await page.EvaluateAsync<JsonElement>(
                """
                async ({ amount, seed, ...terms }) =>
                    (await import("/assets/envelope.js")).seal(terms, amount, Uint8Array.from(seed))
                """,
                new
                {
                    openedHash = Convert.ToBase64String(panel.OpenedHash.Span),
                    bidder = "acme",
                    keys = panel.Terms.Keys!.ToArray(),
                    threshold,
                    amount,
                    seed = Array.ConvertAll(seed, part => (int)part),
                }
            );

            Assert.Equal($"{expected.Envelope}", made.GetProperty("envelope").GetString());
            Assert.Equal(expected.Salt, made.GetProperty("secrets").GetProperty("salt").GetString());
        }
    }

    [Fact]
    public async Task A_sealed_bid_with_nothing_to_compare_it_with_is_questioned_where_a_phone_shows_it()
    {
        using var committee = await Committee.FormAsync(site.Node, site.Clock);
        var round = (await site.Node.Operator.CreateRoundAsync(committee.Terms() with { Reserve = null })).Id;
        var phone = new ViewportSize { Width = Screenshots.PhoneWidth, Height = 640 };
        var page = await browser.OpenAsync(
            site.Node,
            (await site.Node.NewBidderAsync()).Key,
            new() { ViewportSize = phone },
            at: $"/rounds/{round}"
        );

        await SendAsync(page, "85", "Do you mean 85? There is nothing to compare it with.");

        await Assertions.Expect(page.Locator("text=Yes, I mean it")).ToBeInViewportAsync();
        Assert.Equal(0, (await site.Node.Operator.GetRoundAsync(round)).BidCount);
    }

    [Fact]
    public async Task A_bidder_seals_in_the_browser_and_no_request_holds_its_amount()
    {
        using var committee = await Committee.FormAsync(site.Node, site.Clock);
        var (acme, bolt) = (await site.Node.NewBidderAsync("acme"), await site.Node.NewBidderAsync("bolt"));
        var round = (
            await site.Node.Operator.CreateRoundAsync(committee.Terms() with { Title = "Ad slots", Currency = "EUR" })
        ).Id;
        await bolt.Client.BidAsync(round, 2);
        var page = await browser.OpenAsync(site.Node, acme.Key);
        ConcurrentQueue<string> requests = [];
        page.Request += (_, request) => requests.Enqueue($"{request.Url} {request.PostData}");
        await page.VisitAsync($"/rounds/{round}");

        await SendAsync(page, "0.7351904", "below the reserve");
        await SendAsync(page, "735.1904", "Do you mean 735.1904 EUR?");
        await page.LookAsync("sealed-question");
        var replaced = await page.RunAndWaitForDownloadAsync(() => page.ClickAsync("text=Yes, I mean it"));
        await page.ShowsAsync("Your sealed bid of 735.1904 EUR");
        var download = await page.RunAndWaitForDownloadAsync(() => SendAsync(page, "0173,519040", "173.51904 EUR"));
        var receipt = AuditFiles.ReadReceipt(await File.ReadAllBytesAsync(await download.PathAsync()));
        await page.ShowsAsync($"saved its receipt as {download.SuggestedFilename}");
        await page.LookAsync("sealed-placed");

        committee.PassDeadline();
        (await committee.OnceAsync(committee.A)).Succeeded();
        await page.ShowsAsync("Bidding has ended");
        await page.ShowsAsync($"Waiting for {committee.B.Id} and {committee.C.Id}.");
        await page.LookAsync("sealed-waiting");
        await committee.SeeThroughAsync(round, committee.B, committee.A);
        await page.ShowsAsync("You rank 1 of 2");
        await page.ShowsAsync("was not needed to open it");
        await page.ShowsAsync("confirmed how this round ended");
        await page.LookAsync("sealed-confirmed");
        await page.PressAsync("Verify");
        await page.ShowsAsync($"--receipt {download.SuggestedFilename} ");
        await page.LookAsync("sealed-verify");

        await committee.VerifyAsync(acme.Client, round, receipt);
        Assert.Equal("173.51904", receipt.Amount);
        Assert.NotEqual(replaced.SuggestedFilename, download.SuggestedFilename);
        var stored = await page.EvaluateAsync<string>("JSON.stringify([localStorage, sessionStorage, history.state])");
        Assert.DoesNotMatch(@"7351904|735\.1904|173.51904", stored + await page.Context.StorageStateAsync());
        Assert.Equal(2, requests.Count(request => request.Contains("envelope=", StringComparison.Ordinal)));
        Assert.All(requests, request => Assert.DoesNotMatch(@"\.7351904|735\.1904|173(\.|,|%2C)51904|amount", request));
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task A_sealed_bid_whose_reply_is_lost_is_not_called_refused_and_counts_once()
    {
        using var committee = await Committee.FormAsync(site.Node, site.Clock);
        var round = await committee.OpenAsync();
        var bidder = await site.Node.NewBidderAsync();
        var page = await browser.OpenAsync(site.Node, bidder.Key, at: $"/rounds/{round}");
        await SendUnheardAsync("2");
        var stored = await bidder.Client.GetMyBidAsync(round);
        await SendAsync(page, "2", "Your sealed bid of 2");
        Assert.Equal(stored.Index + 1, (await bidder.Client.GetRoundAsync(round)).EntryCount);

        // Stored, with its reply lost: the page finds that out, and saves the receipt.
        await page.RouteAsync("**/sealed-bid", FailAfterStoringAsync, new() { Times = 1 });
        await SendAsync(page, "3", $"saved its receipt as {round}-receipt-2.json");

        // Never stored.
        await page.RouteAsync("**/sealed-bid", route => route.AbortAsync(), new() { Times = 1 });
        await SendAsync(
            page,
            "4",
            $"Your bid at entry 2 stands. This browser saved its receipt as {round}-receipt-2.json"
        );

        // Stored unseen, and then withdrawn elsewhere.
        await SendUnheardAsync("5");
        await bidder.Client.WithdrawAsync(round);
        await SendAsync(page, "5", "no longer stands. No bid of yours stands now.");
        await Assertions.Expect(page.Locator("[data-sealed=placed]")).ToBeHiddenAsync();

        // On a slow line the page's next request can slip past a route that is used only once.
        async Task SendUnheardAsync(string amount)
        {
            await page.RouteAsync("**/standing-bid.json", route => route.AbortAsync());
            await page.RouteAsync("**/sealed-bid", FailAfterStoringAsync, new() { Times = 1 });
            await SendAsync(page, amount, "the bid may or may not stand");
            await page.UnrouteAsync("**/standing-bid.json");
        }

        static async Task FailAfterStoringAsync(IRoute route)
        {
            await route.FetchAsync();
            await route.FulfillAsync(
                new()
                {
                    Status = 502,
                    ContentType = "text/html",
                    Body = "Bad Gateway",
                }
            );
        }
    }

    [Theory]
    [InlineData("seen", "Write a whole number")]
    [InlineData("once", "The form's key")]
    public async Task A_sealed_bid_is_not_placed_without_a_safeguard_that_came_damaged(string field, string fault)
    {
        using var committee = await Committee.FormAsync(site.Node, site.Clock);
        var round = await committee.OpenAsync();
        var bidder = await site.Node.NewBidderAsync();
        var panel = await bidder.Client.GetTrusteePanelAsync(round);
        var envelope = panel!.Seal(bidder.Id, 2, new byte[32]).Envelope;
        var damaged = new string('x', Limits.TextCharacters + 1);
        using var visitor = await Visitor.SignInAsync(site.Node, bidder.Key);

        var reply = await visitor.PostAsync(
            $"/rounds/{round}/sealed-bid",
            ("envelope", $"{envelope}"),
            (field, damaged)
        );

        Assert.Equal(400, reply.Status);
        using var problem = JsonDocument.Parse(reply.Html);
        Assert.StartsWith(fault, problem.RootElement.GetProperty("detail").GetString(), StringComparison.Ordinal);
        await Asserts.RefusedAsync(404, "bid_not_found", () => bidder.Client.GetMyBidAsync(round));
    }

    [Fact]
    public async Task With_no_JavaScript_the_form_says_so_and_cannot_send_the_amount()
    {
        using var committee = await Committee.FormAsync(site.Node, site.Clock);
        var round = await committee.OpenAsync();
        var signedIn = await browser.OpenAsync(site.Node, (await site.Node.NewBidderAsync()).Key);
        var cookies = await signedIn.Context.StorageStateAsync();
        var page = await browser.OpenAsync(
            site.Node,
            null,
            new() { JavaScriptEnabled = false, StorageState = cookies },
            at: $"/rounds/{round}"
        );

        await page.ShowsAsync($"use auction bid {round} AMOUNT");
        await Assertions.Expect(page.Locator("#sealed-bid button.primary")).ToBeDisabledAsync();
        Assert.Null(await page.GetAttributeAsync("#amount", "name"));
    }

    [Fact]
    public async Task An_operator_registers_a_trustee_and_is_stopped_on_a_key_that_was_copied_wrongly()
    {
        using var trustee = new Trustee("example.org/guild", new byte[Trustee.SecretBytes]);
        var page = await browser.OpenAsync(site.Node, TestNode.OperatorKey);
        await page.PressAsync("Trustees");
        await page.FillAsync("#id", "guild");

        await page.FillAsync("#public-key", $"{trustee.PublicKey}".Replace("guild", "gild", StringComparison.Ordinal));
        await page.PressAsync("Register");
        await page.ShowsAsync("copied wrongly");
        await page.FillAsync("#public-key", $"{trustee.PublicKey}");
        await page.PressAsync("Register");

        await page.ShowsAsync("trustee.guild.");
        await page.ShowsAsync($"{trustee.PublicKey}");
        await page.LookAsync("trustees");
    }

    private static async Task SendAsync(IPage page, string amount, string reply)
    {
        await page.FillAsync("#amount", amount);
        await page.ClickAsync("#sealed-bid button.primary");
        await page.ShowsAsync(reply);
    }

    private static TrusteePanel PanelOf(int threshold, int count, Random random)
    {
        var keys = Enumerable
            .Range(0, count)
            .Select(seat =>
            {
                var secret = new byte[Trustee.SecretBytes];
                random.NextBytes(secret);
                using var trustee = new Trustee($"t{seat}", secret);
                return trustee.PublicKey;
            })
            .ToList();
        var trustees = new TrusteeTerms(keys.ConvertAll(key => key.Name), threshold).With(
            keys.ConvertAll(key => $"{key}")
        );
        var terms = TestNode.Round(1) with { ClosesAt = DateTimeOffset.UnixEpoch.AddDays(1), Trustees = trustees };
        var opened = RoundRules.Open("spring", terms.ToTerms(), BidSource.Bidders, DateTimeOffset.UnixEpoch);
        return TrusteePanel.Of(EntryText.Write(opened.Value!));
    }
}
