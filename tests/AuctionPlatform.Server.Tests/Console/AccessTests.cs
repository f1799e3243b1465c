using System.Security.Cryptography;
using System.Text.RegularExpressions;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Web.WebConsole.SignIn;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class AccessTests(Platform platform)
{
    private static readonly string[] RoundPages =
    [
        "",
        "/standing",
        "/goods",
        "/timeline",
        "/what-if",
        "/verify",
        "/outcome.csv",
        "/bundle.json",
        "/receipt.json",
    ];

    [Theory]
    [InlineData(Disclosure.Private, false)]
    [InlineData(Disclosure.Public, true)]
    public async Task A_bidder_sees_a_rivals_money_only_after_a_public_round_closes(Disclosure disclosure, bool isShown)
    {
        var node = await platform.SharedNodeAsync();
        var (rival, bidder) = (await node.NewBidderAsync(), await node.NewBidderAsync());
        var round = await node.Operator.CreateRoundAsync(
            TestNode.Round(7, 3) with
            {
                Disclosure = disclosure,
                Reserve = 1,
            }
        );
        await rival.Client.BidAsync(round.Id, 91.8273m);
        await bidder.Client.BidAsync(round.Id, 20.4411m);
        using var visitor = await Visitor.SignInAsync(node, bidder.Key);
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        string[] ofRound = [.. RoundPages, $"/awards/{rival.Id}", $"/awards/{bidder.Id}"];
        string[] paths =
        [
            "/",
            $"/bidders/{rival.Id}/statement",
            .. ofRound.Select(page => $"/rounds/{round.Id}{page}"),
        ];
        Assert.DoesNotContain(
            "91.8273",
            await ReadAllAsync(host, paths) + await ReadAllAsync(visitor, paths),
            StringComparison.Ordinal
        );

        var outcome = await node.Operator.CloseAsync(round.Id);
        var seen = await ReadAllAsync(visitor, paths);
        string[] secrets =
        [
            "91.8273",
            outcome.Awards[0].Charge!,
            $"{outcome.Revenue}",
            $"{outcome.Welfare}",
            "Price set by",
        ];
        Assert.All(secrets, secret => Assert.True(isShown == seen.Contains(secret, StringComparison.Ordinal), secret));
        Assert.Contains("20.4411", seen, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_round_with_a_roster_is_on_no_page_or_feed_of_an_outsider()
    {
        var node = await platform.SharedNodeAsync();
        using var outsider = await Visitor.SignInAsync(node, (await node.NewBidderAsync()).Key);
        using var feed = await outsider.FollowAsync();
        var hidden = await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Roster = [new("guest")] });
        await node.Operator.CloseAsync(hidden.Id);
        var shown = await node.Operator.CreateRoundAsync(TestNode.Round(1));

        for (var line = ""; !line.Contains(shown.Id, StringComparison.Ordinal); line = (await feed.ReadLineAsync())!)
        {
            Assert.DoesNotContain(hidden.Id, line, StringComparison.Ordinal);
        }

        (await outsider.GetAsync($"/?search={hidden.Id}")).Has(200, "No round matches");
        foreach (var page in RoundPages.Append("/awards/guest"))
        {
            Assert.Equal(
                page is "/timeline" or "/what-if" ? 403 : 404,
                (await outsider.GetAsync($"/rounds/{hidden.Id}{page}")).Status
            );
        }
    }

    [Fact]
    public async Task Each_form_needs_its_role_and_its_own_token()
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        using var bidder = await Visitor.SignInAsync(node, (await node.NewBidderAsync()).Key);
        using var auditor = await Visitor.SignInAsync(node, (await node.NewAuditorAsync()).Key);
        using var stranger = new Visitor(node.Url);
        string[] ofBidders = [$"/rounds/{id}/bid", $"/rounds/{id}/withdraw"];
        string[] ofOperator =
        [
            "/new-round",
            $"/rounds/{id}/close",
            $"/rounds/{id}/cancel",
            "/bidders",
            "/auditors",
            "/operators",
            "/auditors/x/key",
            "/auditors/x/email",
            "/operators/x/remove",
            "/bidders/x/suspend",
            "/bidders/x/resume",
            "/auditors/x/remove",
        ];

        var foreignToken = (await auditor.GetAsync("/")).Field("token");
        foreach (var path in ofBidders.Concat(ofOperator))
        {
            var (allowed, other) = ofBidders.Contains(path) ? (bidder, host) : (host, bidder);
            (await allowed.SendAsync(path, ("amount", "1"))).Has(400, "nothing was changed");
            (await allowed.SendAsync(path, ("amount", "1"), ("token", foreignToken))).Has(400, "nothing was changed");
            (await other.SendAsync(path)).Has(403, "This needs the key of");
            (await auditor.SendAsync(path, ("token", foreignToken))).Has(403, "This needs the key of");
            Assert.StartsWith(
                "/sign-in?next=",
                (await stranger.SendAsync(path)).Headers["Location"],
                StringComparison.Ordinal
            );
        }

        (await bidder.PostAsync("/bidders/x/key")).Has(403, "may only replace its own");
        (await bidder.PostAsync("/bidders/x/email")).Has(403, "may only replace its own");
        (await bidder.GetAsync("/bidders")).Has(403, "This needs the key of");
        (await stranger.SendAsync("/sign-in", ("key", TestNode.OperatorKey))).Has(400, "nothing was changed");
        Assert.Equal(1, (await node.Operator.GetRoundAsync(id)).EntryCount);
    }

    [Theory]
    [InlineData("suspend")]
    [InlineData("key")]
    [InlineData("remove")]
    public async Task A_revoked_key_ends_its_sign_in_and_its_feed(string change)
    {
        var node = await platform.SharedNodeAsync();
        var (account, list) =
            change == "remove" ? (await node.NewAuditorAsync(), "auditors") : (await node.NewBidderAsync(), "bidders");
        using var visitor = await Visitor.SignInAsync(node, account.Key);
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        using var feed = await visitor.FollowAsync();

        await host.PostAsync($"/{list}/{account.Id}/{change}");

        await feed.ReadToEndAsync().WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Contains("key-ended", (await visitor.GetAsync("/")).Headers["Location"], StringComparison.Ordinal);
        (await visitor.GetAsync("/")).Has(200, "Your key");
    }

    [Theory]
    [InlineData("/bidders?after=a", "/bidders?after=a")]
    [InlineData("//elsewhere.invalid/", "/")]
    [InlineData("/\\elsewhere.invalid", "/")]
    [InlineData("https://elsewhere.invalid/", "/")]
    public async Task Signing_in_sets_a_guarded_cookie_and_leads_only_to_this_site(string next, string expected)
    {
        using var visitor = new Visitor((await platform.SharedNodeAsync()).Url);
        var page = await visitor.GetAsync("/");
        (await visitor.PostAsync("/sign-in", ("key", "wrong"))).Has(401, "The key is not valid.");
        var reply = await visitor.PostAsync("/sign-in", ("key", TestNode.OperatorKey), ("next", next));

        Assert.Equal(expected, reply.Headers["Location"]);
        Assert.All([page, reply], one =>
            Assert.EndsWith("samesite=lax; httponly", one.Headers["Set-Cookie"], StringComparison.Ordinal)
        );
        Assert.DoesNotContain(TestNode.OperatorKey, reply.Headers["Set-Cookie"], StringComparison.Ordinal);
        Assert.StartsWith(
            "default-src 'none'; script-src 'self'; style-src 'self';",
            page.Headers["Content-Security-Policy"],
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Pages_count_against_the_rate_of_their_key()
    {
        await using var node = await TestNode.StartAsync(
            await platform.PrepareDatabaseAsync(),
            rates: new(Operator: 1)
        );
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var pages = await Task.WhenAll(Enumerable.Range(0, 100).Select(_ => host.GetAsync("/new-round")));

        Assert.Equal([200, 429], pages.Select(page => page.Status).Distinct().Order());
    }

    [Fact]
    public async Task Behind_a_proxy_that_ends_TLS_cookies_are_secure()
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            DefaultRequestHeaders = { { "X-Forwarded-Proto", "https" } },
        };
        var page = await Visitor.ReadAsync(await http.GetAsync((await platform.SharedNodeAsync()).Url));
        Assert.Contains("; secure;", page.Headers["Set-Cookie"], StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_master_key_alone_decides_who_can_read_a_cookie()
    {
        var ofNode = (await platform.SharedNodeAsync())
            .Node.Services.GetRequiredService<IDataProtectionProvider>()
            .CreateProtector("test")
            .Protect("secret");

        Assert.Equal("secret", Protector(TestNode.MasterKeyText).Unprotect(ofNode));
        Assert.Throws<CryptographicException>(() =>
            Protector(Convert.ToBase64String([.. Enumerable.Range(1, 32).Select(n => (byte)n)])).Unprotect(ofNode)
        );

        static IDataProtector Protector(string masterKey)
        {
            var services = new ServiceCollection();
            DerivedKeyRing.AddTo(services, MasterKey.Parse(masterKey));
            return services.BuildServiceProvider().GetDataProtector("test");
        }
    }

    private static async Task<string> ReadAllAsync(Visitor visitor, string[] paths)
    {
        var replies = await Task.WhenAll(paths.Select(visitor.GetAsync));
        Assert.All(replies, reply => Assert.True(reply.Status < 500, reply.Html));

        // The lengths of bars and the fractions of times could spell any figure.
        return Regex.Replace(
            string.Concat(replies.Select(reply => reply.Decoded)),
            "(x|width|datetime)=\"[^\"]*\"|[0-9]{2}:[0-9.:]+",
            ""
        );
    }
}
