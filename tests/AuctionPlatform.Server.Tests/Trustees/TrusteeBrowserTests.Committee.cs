using System.Text.Json.Nodes;
using AuctionPlatform.Audit;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using AuctionPlatform.Tables;
using AuctionPlatform.Testing;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.Trustees;

// This part holds a committee with no terminal, and what the sealed form checks.
public sealed partial class TrusteeBrowserTests
{
    // A round's page reloads itself when others answer, which would cut across the test's next step.
    private const string Away = "about:blank";

    [Fact]
    public async Task A_committee_joins_approves_extends_and_opens_a_tender_with_no_command_line()
    {
        using var files = new Scratch();
        var host = await browser.OpenAsync(site.Node, TestNode.OperatorKey);
        var ada = await JoinAsync(host, "Ada", files);
        var ben = await JoinAsync(host, "Ben", files);
        var cleo = await JoinAsync(host, "Cleo", files);
        var deadline = site.Clock.GetUtcNow().AddDays(2);
        var round = await CreateTenderAsync(host, deadline, "Ada", "Ben", "Cleo");
        await host.ShowsAsync("Ada has not approved the terms yet");
        await host.VisitAsync(Away);

        await ada.Page.ReloadAsync();
        await ada.Page.ShowsAsync("Waits for you to approve it");
        await ada.Page.LookAsync("duties");
        await AnswerAsync(
            ada with
            {
                KeyFile = ben.KeyFile,
            },
            round,
            "does not know you by that key file",
            look: "duty-approve"
        );
        foreach (var member in new[] { ada, ben, cleo })
        {
            await AnswerAsync(member, round, "Your approval is recorded");
        }

        var (acme, bolt) = (await site.Node.NewBidderAsync("acme"), await site.Node.NewBidderAsync("bolt"));
        await bolt.Client.BidAsync(round, 5);
        await host.VisitAsync($"/rounds/{round}/amend");
        await host.FillAsync("#closes", $"{deadline.AddDays(2):yyyy-MM-dd'T'HH:mm}");
        await host.FillAsync("#reason", "A holiday");
        await host.PressAsync("Review the changes");
        await host.PressAsync("Amend the round");
        await host.ShowsAsync("A change is proposed");
        await host.LookAsync("proposal");
        await host.VisitAsync(Away);
        await AnswerAsync(ada, round, "Your approval is recorded");
        await AnswerAsync(cleo, round, "Your approval is recorded");
        var bidder = await browser.OpenAsync(site.Node, acme.Key, at: $"/rounds/{round}");
        await SendAsync(bidder, "9,37", "Do you mean 9.37");
        var download = await bidder.RunAndWaitForDownloadAsync(() => bidder.ClickAsync("text=Yes, I mean it"));
        await bidder.ShowsAsync("Your sealed bid of 9.37");

        site.Clock.Jump(TimeSpan.FromDays(5));
        await ada.Page.Clock.SetSystemTimeAsync(deadline.AddDays(1).UtcDateTime);
        await AnswerAsync(ada, round, "it is too early", look: "duty-open");
        foreach (var member in new[] { ada, ben })
        {
            await member.Page.Clock.SetSystemTimeAsync(site.Clock.GetUtcNow().UtcDateTime);
            await AnswerAsync(member, round, "Your part in opening the round is done");
        }

        await ben.Page.VisitAsync($"/duties/{round}");
        await ben.Page.ShowsAsync("Cleo was not needed to open it");
        await ben.Page.LookAsync("duty-done");
        var logKey = await site.Node.Operator.GetLogKeyAsync();
        var folder = files.PathOf("cleo");
        (await Run.Auction("trustee", "init", "--data", folder, "--from", cleo.KeyFile)).Succeeded();
        string[] run = ["trustee", "run", "--data", folder, "--once", "--log-key", logKey, "--key", cleo.Key];
        (await Run.Of(Cli.Program.Commands(), [.. run, "--url", $"{site.Node.Url}"], time: site.Clock)).Succeeded();
        var bundle = await site.Node.Operator.GetAuditBundleAsync(round);
        var receipt = AuditFiles.ReadReceipt(await File.ReadAllBytesAsync(await download.PathAsync()));
        Assert.Equal(["cleo"], BundleVerifier.Verify(bundle, VerifierKey.Parse(logKey), receipt).ConfirmedBy);
        Assert.Equal("500.00", bundle.Outcome!.Awards[0].Charge);
        Assert.Empty(browser.Complaints);

        await host.VisitAsync("/trustees");
        await host.ClickAsync("li:has-text('Cleo') summary");
        await host.ClickAsync("li:has-text('Cleo') >> text=Replace and show me the key");
        await host.ShowsAsync("trustee.cleo.");
        await Asserts.RefusedAsync(401, "invalid_key", () => site.Node.ClientFor(cleo.Key).ListDutiesAsync());
    }

    [Fact]
    public async Task The_sealed_form_asks_before_it_replaces_a_bid_that_it_cannot_see_and_believes_no_unsigned_answer()
    {
        using var committee = await Committee.FormAsync(site.Node, site.Clock);
        var round = (
            await site.Node.Operator.CreateRoundAsync(committee.Terms() with { Reserve = 0, Currency = "EUR" })
        ).Id;
        var bidder = await site.Node.NewBidderAsync();
        await bidder.Client.BidAsync(round, 0.85m);
        var page = await browser.OpenAsync(site.Node, bidder.Key, at: $"/rounds/{round}");
        await page.ShowsAsync($"{round}-receipt-1.json");

        var sooner = await new Forger(site.Node).TermsAsync(round, terms => terms with { Title = "Other terms" });
        await EditOnceAsync("**/terms.json", _ => JsonNode.Parse(Asserts.Json(sooner))!);
        await SendAsync(page, "1", "no longer those on this page");
        await SendAsync(page, "1.200,50 €", "Do you mean 1200.5 EUR? It would replace your bid at entry 1");
        Assert.Equal(1, (await bidder.Client.GetMyBidAsync(round)).Index);

        await EditOnceAsync("**/sealed-bid", receipt =>
        {
            receipt["checkpoint"] = "junk";
            return receipt;
        });
        await page.ClickAsync("text=Yes, I mean it");
        await page.ShowsAsync("lacks the log's signature");

        Task EditOnceAsync(string url, Func<JsonNode, JsonNode> edit) =>
            page.RouteAsync(
                url,
                async route =>
                {
                    var reply = await route.FetchAsync();
                    var body = edit(JsonNode.Parse(await reply.TextAsync())!).ToJsonString();
                    await route.FulfillAsync(new() { Response = reply, Body = body });
                },
                new() { Times = 1 }
            );
    }

    [Fact]
    public async Task The_script_reads_an_amount_as_the_plain_form_does()
    {
        var random = new Random(25);
        string[] befores = ["", "", "", "€", "EUR ", "$", "+", " "];
        string[] afters = ["", "", "", " EUR", "€", " euros", "k", "%", ",-", " USD"];
        string[] pieces = ["0", "1", "12", "200", "000", "50", "1234", ".", ",", ".", ",", " ", "'"];
        string Pick(string[] from) => from[random.Next(from.Length)];
        string Digits() => string.Concat(Enumerable.Range(0, random.Next(1, 6)).Select(_ => Pick(pieces)));
        string[] texts =
        [
            "0.5 EUR",
            "1.200,50",
            .. Enumerable.Range(0, 3_000).Select(_ => Pick(befores) + Digits() + Pick(afters)),
        ];
        var page = await browser.OpenAsync(site.Node, key: null);

        var read = await page.EvaluateAsync<string?[]>(
            """
            async ({ texts, words }) => {
                const { readAmount } = await import("/assets/typed-number.js");
                return texts.map(text => { try { return readAmount(text, "It", words); } catch { return null; } });
            }
            """,
            new { texts, words = TypedNumber.CurrencyWords("EUR").ToArray() }
        );

        Assert.Empty(texts.Zip(read).Where(pair => pair.Second != ReadByNode(pair.First)).Take(20).ToList());
        Assert.InRange(read.Count(amount => amount is not null), 300, 2_700);

        static string? ReadByNode(string text)
        {
            try
            {
                return $"{TypedNumber.Read(text, "It", "EUR")}";
            }
            catch (InvalidAuctionException)
            {
                return null;
            }
        }
    }

    private static async Task<string> CreateTenderAsync(IPage host, DateTimeOffset deadline, params string[] trustees)
    {
        var id = TestNode.NewId("tender");
        await host.VisitAsync("/new-round");
        await host.FillAsync("#title", "Winter maintenance");
        await host.FillAsync("#goods", "id,weight\nlot,100");
        await host.FillAsync("#closes", $"{deadline:yyyy-MM-dd'T'HH:mm}");
        await host.ClickAsync("details:has(#id) > summary");
        await host.FillAsync("#id", id);
        foreach (var name in trustees)
        {
            await host.GetByLabel(name).CheckAsync();
        }

        await host.LookAsync("trustee-choice");
        await host.PressAsync("Preview the bundles");
        await host.PressAsync("Create the round");
        return id;
    }

    private static async Task AnswerAsync(Seat member, string round, string reply, string? look = null)
    {
        await member.Page.VisitAsync($"/duties/{round}");
        await SignAsync(member, reply);
        if (look is not null)
        {
            await member.Page.LookAsync(look);
        }

        await member.Page.VisitAsync(Away);
    }

    private static async Task SignAsync(Seat member, string reply)
    {
        await member.Page.SetInputFilesAsync("#key-file", member.KeyFile);
        await member.Page.ClickAsync("#duty button");
        await member.Page.ShowsAsync(reply);
    }

    private async Task<Seat> JoinAsync(IPage host, string name, Scratch files)
    {
        await host.VisitAsync("/trustees");
        await host.FillAsync("#id", name.ToLowerInvariant());
        await host.FillAsync("#name", name);
        await host.PressAsync("Register");
        var page = await browser.OpenAsync(site.Node, key: null, at: await host.InnerTextAsync("#new-invitation"));
        var keyFile = files.Write($"{name}.key", await page.DownloadAsync("Make and save my key file"));
        await page.SetInputFilesAsync("#key-file", keyFile);
        await Assertions.Expect(page.Locator("[data-trustee=send]")).ToBeEnabledAsync();
        if (name == "Ada")
        {
            await page.LookAsync("trustee-join");
        }

        await page.PressAsync("Join and get my key");
        var key = await page.InnerTextAsync("#new-key");
        await page.PressAsync("I have saved my key");
        return new(page, keyFile, key);
    }

    private sealed record Seat(IPage Page, string KeyFile, string Key);
}
