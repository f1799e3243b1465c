using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server.Tests.Accounts;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Server.Tests.Deployment;

public sealed partial class OrganisationTests(Platform platform, Organisation firm, Browser browser)
    : IClassFixture<Organisation>,
        IClassFixture<Browser>
{
    private const string SignOnButton = "Sign in with single sign-on";
    private const string NoAccount = "no operator or auditor here has your address";

    [Fact]
    public async Task In_a_browser_an_operator_signs_on_but_no_removed_unknown_or_unverified_one()
    {
        await firm.HireAsync(Role.Operator, "desk");
        var page = await browser.OpenAsync(firm.First, key: null);
        await page.LookAsync("sign-on");

        firm.Provider.Person = new("desk@example.com", IsVerified: false);
        await SignOnAsync("does not say that your address is verified");
        firm.Provider.Person = new("stranger@example.com");
        await SignOnAsync(NoAccount);
        await page.LookAsync("sign-on-refused");

        firm.Provider.Person = new("desk@example.com");
        await SignOnAsync("Operator desk");
        Assert.EndsWith("/bidders", page.Url, StringComparison.Ordinal);
        await page.FillAsync("#id", "hired-by-desk");
        await page.PressAsync("Invite");
        Assert.Equal(["desk bidder.registered"], await firm.First.Operator.DeedsAsync("hired-by-desk"));

        await firm.Second.Operator.DeleteOperatorAsync("desk");
        await page.GotoAsync("/bidders");
        await page.ShowsAsync("your account was changed or removed");
        await SignOnAsync(NoAccount);
        Assert.Empty(browser.Complaints);

        async Task SignOnAsync(string outcome)
        {
            await page.GotoAsync("/bidders");
            await page.GetByText(SignOnButton).ClickAsync();
            await page.ShowsAsync(outcome);
        }
    }

    [Fact]
    public async Task A_sign_on_that_began_on_one_node_ends_on_another_and_works_once_in_that_browser_alone()
    {
        await firm.HireAsync(Role.Auditor, "checker");
        firm.Provider.Person = new("Checker@EXAMPLE.com", OnlyInUserInfo: true);
        using var visitor = new Visitor(firm.First.Url);
        using var thief = new Visitor(firm.First.Url);
        var callback = new Uri(firm.Second.Url, (await CallbackAsync(visitor, "//elsewhere.example")).PathAndQuery);

        (await thief.GetAsync(callback.AbsoluteUri)).Has(400, "began in another browser");
        Assert.Equal("/", (await visitor.GetAsync(callback.AbsoluteUri)).Headers["Location"]);

        (await visitor.GetAsync("/")).Has(200, "Auditor checker");
        Assert.DoesNotContain("Replace my key", (await visitor.GetAsync("/auditors/checker")).Html);
        Assert.Equal(403, (await visitor.GetAsync("/new-round")).Status);
        Assert.Equal(401, (await visitor.GetAsync("/v1/rounds")).Status);
        Assert.Equal(400, (await visitor.GetAsync(callback.AbsoluteUri)).Status);
        await visitor.PostAsync("/sign-out");
        Assert.Equal(303, (await visitor.GetAsync("/bidders")).Status);
    }

    [Theory]
    [InlineData("reused")]
    [InlineData("moved")]
    [InlineData("rekeyed")]
    public async Task A_change_to_the_account_on_any_node_ends_the_sign_on_and_its_feed(string id)
    {
        await firm.HireAsync(Role.Operator, id);
        using var visitor = new Visitor(firm.First.Url);
        Assert.Equal(303, (await SignOnAsync(visitor)).Status);
        using var feed = await visitor.FollowAsync();

        var root = firm.Second.Operator;
        await (
            id switch
            {
                "moved" => root.SetEmailAsync(Role.Operator, id, "successor@example.com"),
                "rekeyed" => firm.Second.SendAsync("POST", $"/v1/operators/{id}/key", TestNode.OperatorKey),
                _ => ReuseIdAsync(),
            }
        );

        await feed.ReadToEndAsync().WaitAsync(Testing.Wait.Timeout);
        Assert.Contains("sign-on-ended", (await visitor.GetAsync("/bidders")).Headers["Location"]);

        async Task ReuseIdAsync()
        {
            await root.DeleteOperatorAsync(id);
            await firm.HireAsync(Role.Operator, id);
        }
    }

    [Fact]
    public async Task An_address_names_one_member_of_staff_or_signs_nobody_on()
    {
        using var visitor = new Visitor(firm.First.Url);
        await firm.HireAsync(Role.Bidder, "buyer");
        (await SignOnAsync(visitor)).Has(403, NoAccount);

        firm.Provider.Person = new("shop@example.com");
        await firm.First.Operator.CreateAccountAsync(
            Role.Operator,
            new("shop") { Email = "shop@example.com", Scope = KeyScope.Serving }
        );
        (await SignOnAsync(visitor)).Has(403, NoAccount);

        // U+212A, the Kelvin sign, becomes k in lower case.
        await firm.HireAsync(Role.Operator, "kiosk");
        firm.Provider.Person = new("\u212Aiosk@example.com");
        (await SignOnAsync(visitor)).Has(403, NoAccount);
        firm.Provider.Person = null;
        (await SignOnAsync(visitor)).Has(400, "was cancelled");

        firm.Provider.Person = new("kiosk@example.com");
        await firm.First.Operator.CreateAccountAsync(Role.Auditor, new("shadow") { Email = "kiosk@example.com" });
        await SignOnAsync(visitor);
        (await visitor.GetAsync("/")).Has(200, "Operator kiosk");

        await firm.First.Operator.CreateAccountAsync(Role.Operator, new("twin") { Email = "kiosk@example.com" });
        (await SignOnAsync(visitor)).Has(403, "kiosk and twin share your address");
    }

    [Fact]
    public async Task Sign_on_puts_no_handler_in_the_way_of_other_requests() =>
        Assert.Empty(
            await firm
                .First.Node.Services.GetRequiredService<IAuthenticationSchemeProvider>()
                .GetRequestHandlerSchemesAsync()
        );

    [Fact]
    public async Task A_node_starts_without_its_provider_and_under_a_public_https_address_all_cookies_are_secure()
    {
        var away = new Access.SignOnSettings($"http://127.0.0.1:{LoopbackPorts.Free()}", "id", "secret");
        var database = await platform.PrepareDatabaseAsync();
        await using var node = await Organisation.StartNodeAsync(database, away, new("https://auctions.example.com"));
        using var visitor = new Visitor(node.Url);

        Assert.Contains("; secure;", (await visitor.GetAsync("/")).Headers["Set-Cookie"]);
        (await visitor.GetAsync("/sign-in/sso")).Has(503, "cannot reach its provider");
    }

    [Theory]
    [InlineData("https://login.example.com", null, "AUCTION_OIDC_SECRET")]
    [InlineData("http://login.example.com", "secret", "only on loopback")]
    public async Task Settings_that_are_incomplete_or_unsafe_stop_the_node(string url, string? secret, string words)
    {
        var run = await Run.Of(
            Cli.Program.Commands(),
            ["serve", "--oidc-authority", url, "--oidc-client-id", "auction"],
            variables: secret is null ? null : new() { ["AUCTION_OIDC_SECRET"] = secret }
        );

        run.Failed(1, words);
    }

    private static async Task<Uri> CallbackAsync(Visitor visitor, string next = "")
    {
        var start = await visitor.GetAsync($"/sign-in/sso?next={next}");
        return new((await visitor.GetAsync(start.Headers["Location"])).Headers["Location"]);
    }

    private static async Task<Reply> SignOnAsync(Visitor visitor) =>
        await visitor.GetAsync((await CallbackAsync(visitor)).AbsoluteUri);
}
