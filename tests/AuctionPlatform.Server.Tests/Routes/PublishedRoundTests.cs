using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Server.Tests.Accounts;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

public sealed class PublishedRoundTests(Platform platform)
{
    private const string Warning = "anyone can read your name, your bid";

    private static readonly string[] Readable = ["", "?at=1", "/outcome", "/audit", "/proof", "/terms"];

    [Fact]
    public async Task A_reader_with_no_account_reads_the_notice_with_names_and_verifies_what_it_offers()
    {
        using var files = new Scratch();
        var node = await platform.SharedNodeAsync();
        var (winner, rival, outsider) = (
            await node.NewBidderAsync(),
            await node.NewBidderAsync(),
            await node.NewBidderAsync()
        );
        await node.Operator.RenameAccountAsync(Role.Bidder, winner.Id, "Acme <b>Roads</b> Ltd");
        await node.Operator.RenameAccountAsync(Role.Bidder, rival.Id, "Bolt & Daughters");
        var terms = TestNode.Round(3, 1) with
        {
            Disclosure = Disclosure.Open,
            Title = "Resurfacing",
            Currency = "EUR",
            Roster = [new(winner.Id), new(rival.Id)],
        };
        var id = (await node.Operator.CreateRoundAsync(terms)).Id;
        await node.Operator.AmendAsync(id, new("A clearer title.") { Title = "Resurfacing the high street" });
        using var bidderConsole = await Visitor.SignInAsync(node, winner.Key);
        (await bidderConsole.GetAsync($"/rounds/{id}")).Has(200, Warning);
        Assert.Contains(Warning, (await CommandAsync("bid", id, "5", "--key", winner.Key)).Succeeded().Output);
        await rival.Client.BidAsync(id, 2);
        await IsShutAsync(node, id);
        await RefusedAsync(404, "round_not_found", () => outsider.Client.GetRoundAsync(id));

        var outcome = await node.Operator.CloseAsync(id);

        foreach (var reader in (Client.AuctionClient[])[node.Anyone(), outsider.Client, rival.Client])
        {
            SameJson(outcome, await reader.GetOutcomeAsync(id));
            Assert.Equal("Bolt & Daughters", (await reader.GetRoundAsync(id)).Names![rival.Id]);
        }

        Assert.Contains("Bolt & Daughters", (await CommandAsync("rounds", "show", id)).Succeeded().Output);
        var bundle = files.Write("bundle", (await CommandAsync("rounds", "export", id)).Succeeded().Output);
        var proof = files.Write("proof", (await CommandAsync("ledger", "proof", id)).Succeeded().Output);
        (
            await Run.Auction("verify", bundle, "--key", await node.Anyone().GetLogKeyAsync(), "--proof", proof)
        ).Succeeded();
        Assert.Contains("auction-audit/3", await File.ReadAllTextAsync(bundle));
        (await node.SendAsync("GET", $"/v1/rounds/{id}/events", key: null)).IsProblem(401, "missing_key");
        (await node.SendAsync("GET", $"/v1/rounds/{id}", "a-wrong-key")).IsProblem(401, "invalid_key");

        await using var browser = new Browser(platform);
        var page = await browser.OpenAsync(node, key: null, at: $"/rounds/{id}");
        await page.ShowsAsync("Acme <b>Roads</b> Ltd");
        await page.LookAsync("notice");
        Assert.Empty(browser.Complaints);

        await node.Operator.EraseAccountAsync(Role.Bidder, rival.Id);
        using var journalist = new Visitor(node.Url);
        var notice = await journalist.GetAsync($"/rounds/{id}");
        notice.Has(200, rival.Id);
        Assert.DoesNotContain("Daughters", notice.Html);

        Task<Run> CommandAsync(params string[] args) =>
            Run.Auction([.. args, "--url", $"{node.Url}", "--data", files.PathOf("none")]);
    }

    [Fact]
    public async Task Only_open_disclosure_publishes_and_it_does_so_at_once_and_after_a_cancellation()
    {
        var node = await platform.SharedNodeAsync();
        var instant = TestNode.Round(3, 1) with { Bids = [new("acme", 5), new("bolt", 2)] };
        await IsShutAsync(node, instant.Id!);
        await node.Operator.CreateRoundAsync(instant with { Disclosure = Disclosure.Public });
        await IsShutAsync(node, instant.Id!);

        var open = await node.Operator.CreateRoundAsync(instant with { Id = null, Disclosure = Disclosure.Open });
        SameJson(open.Outcome, await node.Anyone().GetOutcomeAsync(open.Id));

        var cancelled = (
            await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Disclosure = Disclosure.Open })
        ).Id;
        await (await node.NewBidderAsync()).Client.BidAsync(cancelled, 7);
        await node.Operator.CancelAsync(cancelled, "The road was sold.");
        using var journalist = new Visitor(node.Url);
        (await journalist.GetAsync($"/rounds/{cancelled}")).Has(200, "The road was sold.");
        Assert.Empty((await node.Anyone().GetAuditBundleAsync(cancelled)).Openings);
    }

    [Fact]
    public async Task Readers_with_no_key_wait_for_one_share_and_keep_out_no_bidder_and_no_sign_in()
    {
        await using var node = await platform.StartNodeAsync();
        var round = TestNode.Round(1) with { Disclosure = Disclosure.Open, Bids = [new("acme", 5)] };
        var id = (await node.Operator.CreateRoundAsync(round)).Id;
        var bidder = await node.NewBidderAsync();
        var lane = node.Node.Services.GetRequiredService<Lanes>().Heavy;

        // This fills the share, and then its queue.
        using var leave = new CancellationTokenSource();
        List<Task<Domain.Result<LaneLease>>> crowd = [];
        do
        {
            crowd.Add(lane.EnterAsync(null, leave.Token).AsTask());
        } while (!crowd[^1].IsCompleted || !(await crowd[^1]).Refused);

        using var journalist = new Visitor(node.Url);
        Assert.Equal(503, (await journalist.GetAsync($"/rounds/{id}")).Status);
        foreach (var route in Readable)
        {
            (await node.SendAsync("GET", $"/v1/rounds/{id}{route}", key: null)).IsProblem(503, "overloaded");
        }

        using var console = await Visitor.SignInAsync(node, bidder.Key);
        Assert.Equal(200, (await console.GetAsync($"/rounds/{id}")).Status);
        await leave.CancelAsync();
    }

    private static async Task IsShutAsync(TestNode node, string id)
    {
        foreach (var route in Readable)
        {
            (await node.SendAsync("GET", $"/v1/rounds/{id}{route}", key: null)).IsProblem(401, "missing_key");
        }

        using var stranger = new Visitor(node.Url);
        foreach (var page in (string[])["", "/notice"])
        {
            Assert.StartsWith("/sign-in", (await stranger.GetAsync($"/rounds/{id}{page}")).Headers["Location"]);
        }
    }
}
