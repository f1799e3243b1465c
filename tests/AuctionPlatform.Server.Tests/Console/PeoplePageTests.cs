using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class PeoplePageTests(Platform platform)
{
    [Fact]
    public async Task The_operator_makes_a_serving_key_and_its_page_says_so()
    {
        var node = await platform.SharedNodeAsync();
        var id = TestNode.NewId("shop");
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var made = await host.PostAsync("/operators", ("id", id), ("scope", "serving"), ("handover", "key"));

        var key = made.NewKey;
        (await node.SendAsync("GET", "/v1/rounds", key)).IsProblem(403, "wrong_role", "serving key");
        (await host.GetAsync($"/operators/{id}")).Has(200, "Serving key");
    }

    [Fact]
    public async Task Whoever_joins_with_a_serving_key_can_sign_out_again()
    {
        var node = await platform.SharedNodeAsync();
        var shop = new NewAccount(TestNode.NewId("shop")) { Scope = KeyScope.Serving, Invite = true };
        var invitation = (await node.Operator.CreateAccountAsync(Role.Operator, shop)).Invitation!;
        using var visitor = new Visitor(node.Url);
        await visitor.PostAsync("/join", ("invitation", invitation));
        (await visitor.GetAsync("/")).Has(403, "serving key");

        await visitor.PostAsync("/sign-out");

        (await visitor.GetAsync("/")).Has(200, "Sign in");
    }

    [Fact]
    public async Task A_trustee_is_given_an_address_in_the_console_and_on_the_command_line()
    {
        var node = await platform.SharedNodeAsync();
        var (invited, added) = (TestNode.NewId("guild"), TestNode.NewId("notary"));
        using var trustee = new Audit.Trustee("example.org/notary", new byte[32]);
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        async Task<string?> AddressOfAsync(string id) => (await node.Operator.GetAccountAsync(Role.Trustee, id)).Email;

        await host.PostAsync("/trustees", ("id", invited), ("email", "guild@example.org"));
        (
            await node.RunAsync("trustees", "add", added, $"{trustee.PublicKey}", "--email", "old@example.org")
        ).Succeeded();
        Assert.Equal(
            ("guild@example.org", "old@example.org"),
            (await AddressOfAsync(invited), await AddressOfAsync(added))
        );
        (await node.RunAsync("trustees", "email", added, "new@example.org")).Succeeded();
        Assert.Equal("new@example.org", await AddressOfAsync(added));
    }

    [Fact]
    public async Task An_operators_id_finds_what_it_did_with_the_rounds_titles()
    {
        var node = await platform.SharedNodeAsync();
        var clerk = await node.Operator.CreateOperatorAsync(TestNode.NewId("clerk"));
        var round = await node.ClientFor(clerk.Key!)
            .CreateRoundAsync(TestNode.Round(1) with { Title = "Spring slots" });
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var page = await host.GetAsync($"/activity?subject={clerk.Id}");

        page.Has(200, $"{round.Id}\">Spring slots</a>");
        page.Has(200, "registered the operator");
        var act = Assert.Single((await node.Operator.GetActivityByAsync(clerk.Id)).Items);
        Assert.Equal((round.Id, "Spring slots"), (act.Subject, act.Title));
    }

    [Fact]
    public async Task An_id_that_is_given_again_does_not_inherit_its_former_holders_past()
    {
        var node = await platform.SharedNodeAsync();
        var first = await node.Operator.CreateOperatorAsync(TestNode.NewId("desk"));
        await node.ClientFor(first.Key!).CreateRoundAsync(TestNode.Round(1));
        await node.Operator.DeleteOperatorAsync(first.Id);
        var second = await node.Operator.CreateOperatorAsync(first.Id);
        await node.ClientFor(second.Key!).CreateRoundAsync(TestNode.Round(1));
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var account = (await host.GetAsync($"/operators/{first.Id}")).Decoded;

        Assert.Equal(1, account.AsSpan().Count("registered the operator"));
        Assert.DoesNotContain("removed the operator", account, StringComparison.Ordinal);
        (await host.GetAsync($"/activity?subject={first.Id}")).Has(200, $"{first.Id} (since removed)");
        Assert.Equal(
            [true, null],
            (await node.Operator.GetActivityByAsync(first.Id)).Items.Select(item => item.ByRemoved)
        );
    }

    [Theory]
    [InlineData(Role.Operator)]
    [InlineData(Role.Auditor)]
    public async Task Named_staff_replace_their_own_key_and_no_colleagues(Role role)
    {
        var node = await platform.SharedNodeAsync();
        var own = await node.Operator.CreateAccountAsync(role, new(TestNode.NewId("staff")));
        var other = await node.Operator.CreateAccountAsync(role, new(TestNode.NewId("staff")));
        var path = $"/{Account.Noun(role)}s";
        using var visitor = await Visitor.SignInAsync(node, own.Key!);

        (await visitor.GetAsync($"{path}/{own.Id}")).Has(200, "Replace my key");
        (await visitor.PostAsync($"{path}/{own.Id}/key")).Has(200, "Your key");

        (await visitor.GetAsync($"{path}/{own.Id}")).Has(200, "shown only to whoever held the old one");
        Assert.Equal(403, (await visitor.PostAsync($"{path}/{other.Id}/key")).Status);
        Assert.Equal(403, (await visitor.PostAsync($"{path}/{own.Id}/remove")).Status);
        Assert.Equal(401, (await node.SendAsync("GET", "/v1/rounds", own.Key)).Status);
    }

    [Fact]
    public async Task An_import_shows_made_ids_and_a_known_address_before_it_invites()
    {
        var node = await platform.SharedNodeAsync();
        var id = TestNode.NewId("elm");
        await node.Operator.CreateAccountAsync(Role.Bidder, new(id) { Email = $"{id}@example.org" });
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var check = await host.PostAsync("/import-bidders", ("people", $"Company,Email\nElm & Co,{id}@EXAMPLE.org"));

        check.Has(200, $"has the same address as the account '{id}'");
        Assert.Contains("elm-co,Elm & Co", check.Field("people"), StringComparison.Ordinal);
        Assert.Equal(404, (await host.GetAsync("/bidders/elm-co")).Status);
    }
}
