using System.Text.RegularExpressions;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Accounts;

/// <summary>An operator with every route and page, but neither the master key nor a bidder's redeemed key.</summary>
public sealed partial class CuriousOperatorTests(Platform platform)
{
    private const decimal Amount = 731.4159265m;
    private const string Digits = "4159265";
    private const string BiddersRequestKey = "a-request-key-that-was-guessed";

    [Fact]
    public async Task No_route_or_page_shows_an_amount_or_salt_before_close_to_any_key_that_it_can_make()
    {
        await using var node = await platform.StartNodeAsync();
        var victim = await node.JoinAsync();
        var (open, cancelled) = (await node.Operator.OpenRoundAsync(), await node.Operator.OpenRoundAsync());
        Receipt[] receipts =
        [
            await victim.Client.BidAsync(open, Amount),
            await victim.Client.BidAsync(cancelled, Amount),
        ];
        await node.Operator.CancelAsync(cancelled);
        string[] secrets = [Digits, .. receipts.Select(receipt => receipt.Salt!)];
        var tour = new Tour(node, [open, cancelled, victim.Id], victim.Id, secrets);

        // The same tour does find them for the key that placed them.
        var shownToOwner = await tour.LeaksAsync(victim.Key, "GET");
        Assert.Contains($"GET /v1/rounds/{open}/bids/mine", shownToOwner);
        Assert.Contains($"GET /rounds/{open}", shownToOwner);

        var invitation = (await node.Operator.ReplaceKeyAsync(Role.Bidder, victim.Id, invite: true)).Invitation!;
        var redeemed = (await node.Anyone().RedeemInvitationAsync(invitation)).Key;
        Assert.Empty(await tour.LeaksAsync(redeemed, "GET"));

        var replaced = (await node.Operator.RotateKeyAsync(victim.Id)).Key!;
        Assert.Null((await node.ClientFor(replaced).GetMyBidAsync(open)).Amount);
        string[] staff = [(await node.NewAuditorAsync()).Key, (await node.JoinAsync(Role.Operator)).Key];
        foreach (var key in (string[])[replaced, .. staff, TestNode.OperatorKey])
        {
            Assert.Empty(await tour.LeaksAsync(key, "GET"));
        }

        Assert.Empty(await tour.LeaksAsync(replaced, "POST", "DELETE"));
        Assert.Empty(await tour.LeaksAsync(TestNode.OperatorKey, "POST", "DELETE"));
        await node.Operator.ResumeAsync(victim.Id);
        Assert.Empty(await tour.LeaksAsync((await node.Operator.RotateKeyAsync(victim.Id)).Key!, "GET"));

        tour.Erases = true;
        Assert.Empty(await tour.LeaksAsync(TestNode.OperatorKey, "POST"));
        Assert.True((await node.Operator.GetAccountAsync(Role.Bidder, victim.Id)).Erased);
    }

    [Fact]
    public async Task Repeating_a_bid_tells_a_right_guess_from_a_wrong_one_in_no_way()
    {
        var node = await platform.SharedNodeAsync();

        async Task<string> GuessAsync(decimal guess)
        {
            var (victim, round) = (await node.JoinAsync(), await node.Operator.OpenRoundAsync());
            var salt = (await victim.Client.BidAsync(round, Amount, BiddersRequestKey)).Salt!;
            var key = (await node.Operator.RotateKeyAsync(victim.Id)).Key;
            var body = Json(new { amount = guess });
            var reply = await node.SendAsync("POST", $"/v1/rounds/{round}/bids", key, body, BiddersRequestKey);
            Assert.DoesNotContain(salt, reply.Text, StringComparison.Ordinal);
            return $"{reply.Status} {reply.Json["code"]} {(await node.Operator.GetRoundAsync(round)).EntryCount}";
        }

        Assert.Equal(await GuessAsync(Amount + 1), await GuessAsync(Amount));
    }

    [Fact]
    public async Task Repeating_a_colleagues_cancelled_instant_round_confirms_no_guess()
    {
        var node = await platform.SharedNodeAsync();
        var desk = await node.JoinAsync(Role.Operator);
        var round = TestNode.Round(1) with { MinBids = 2, Bids = [new("acme", Amount)] };
        var first = await desk.Client.CreateRoundAsync(round);

        await RefusedAsync(409, "round_exists", () => node.Operator.CreateRoundAsync(round));
        SameJson(first, await desk.Client.CreateRoundAsync(round));
    }

    [Fact]
    public async Task An_operator_that_redeems_an_invitation_itself_is_seen_by_the_bidder_and_the_auditor()
    {
        var node = await platform.SharedNodeAsync();
        var (bidder, auditor) = (await node.JoinAsync(), await node.NewAuditorAsync());
        var (desk, round) = (await node.JoinAsync(Role.Operator), await node.Operator.OpenRoundAsync());
        await bidder.Client.BidAsync(round, Amount);

        var taken = (await desk.Client.ReplaceKeyAsync(Role.Bidder, bidder.Id, invite: true)).Invitation!;
        await node.Anyone().RedeemInvitationAsync(taken);
        var passedOn = (await desk.Client.ReplaceKeyAsync(Role.Bidder, bidder.Id, invite: true)).Invitation!;

        using var browser = new Visitor(node.Url);
        (await browser.GetAsync(InvitationLinks.Of(node.Url, passedOn))).Has(200, "has had a key before");
        var key = (await node.Anyone().RedeemInvitationAsync(passedOn)).Key;
        var seen = await node.ClientFor(key).GetActivityAsync();
        SameJson(seen, await auditor.Client.GetActivityAsync(bidder.Id));
        Assert.Equal(3, seen.Items.Count(item => item.Action == "bidder.invitation-redeemed"));
        Assert.Equal(
            (desk.Id, "An invitation was shown to the operator, to pass on."),
            (seen.Items[2].By, seen.Items[2].Detail)
        );
        Assert.Equal([round], seen.Items[2].StandingBids);

        var landing = (await browser.PostAsync("/sign-in", ("key", key))).Headers["Location"];
        (await browser.GetAsync(landing)).Has(200, $"was replaced while it had a standing bid in {round}");
    }

    /// <summary>Calls every route and page of the router, with each id in each place.</summary>
    private sealed partial class Tour(TestNode node, string[] ids, string bidder, string[] secrets)
    {
        /// <summary>An erased account gets no more keys, so that is left for last.</summary>
        public bool Erases { get; set; }

        public async Task<List<string>> LeaksAsync(string key, params string[] methods)
        {
            using var browser = await Visitor.SignInAsync(node, key);
            bool IsAsked((string Method, string Path) request) =>
                methods.Contains(request.Method) && Erases == request.Path.EndsWith("/erase", StringComparison.Ordinal);

            List<string> leaks = [];
            foreach (var (method, path) in Requests().Where(IsAsked))
            {
                var text = await CallAsync(browser, key, method, path);
                if (secrets.Any(secret => text.Contains(secret, StringComparison.Ordinal)))
                {
                    leaks.Add($"{method} {path}");
                }
            }

            return leaks;
        }

        [GeneratedRegex("{[^}]*}")]
        private static partial Regex Parameter();

        // Closing opens the bids by right, a feed has no end, and signing out would end the tour.
        private static bool IsVisited(string path) => Path.GetFileName(path) is not ("close" or "feed" or "sign-out");

        // What ends a key or a round comes last, so that the rest meets a standing bid.
        private static bool EndsSomething((string Method, string Path) request) =>
            request.Method == "DELETE"
            || Path.GetFileName(request.Path) is "key" or "cancel" or "withdraw" or "suspend";

        private async Task<string> CallAsync(Visitor browser, string key, string method, string path)
        {
            if (path.StartsWith("/v1/", StringComparison.Ordinal))
            {
                var body = Path.GetFileName(path) == "preview" ? """{"bidders": 2}""" : "{}";
                return (await node.SendAsync(method, path, key, method == "POST" ? body : null)).Text;
            }

            return (await (method == "GET" ? browser.GetAsync(path) : browser.PostAsync(path))).Decoded;
        }

        private IEnumerable<(string Method, string Path)> Requests()
        {
            var endpoints = node.Node.Services.GetRequiredService<EndpointDataSource>().Endpoints;
            var requests =
                from endpoint in endpoints.OfType<RouteEndpoint>()
                from method in endpoint.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["GET"]
                from id in ids
                let pattern = endpoint.RoutePattern.RawText!.Replace("{bidder}", bidder, StringComparison.Ordinal)
                let path = Parameter().Replace(pattern, id)
                where IsVisited(path)
                from query in method == "GET" ? new[] { "", "?at=2", $"?like={ids[0]}" } : [""]
                select (method, path + query);
            return requests.Distinct().OrderBy(EndsSomething);
        }
    }
}
