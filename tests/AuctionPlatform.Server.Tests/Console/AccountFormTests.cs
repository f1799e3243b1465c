using System.Text.RegularExpressions;
using AuctionPlatform.Server.Tests.Accounts;
using AuctionPlatform.Server.Tests.Support;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed partial class AccountFormTests(Platform platform)
{
    [Fact]
    public async Task A_table_sent_twice_shows_the_same_links_and_leaves_a_known_bidder_alone()
    {
        var node = await platform.SharedNodeAsync();
        var (known, id) = (await node.NewBidderAsync(), TestNode.NewId("guest"));
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        (string, string)[] form =
        [
            ("people", $"id,name\n{id},Acme\n{known.Id},Bolt"),
            ("once", TestNode.NewId("form")),
        ];

        var (first, again) = (
            await host.PostAsync("/import-bidders", form),
            await host.PostAsync("/import-bidders", form)
        );

        first.Has(200, "You have invited 1 bidder");
        first.Has(200, $"'{known.Id}' already exists");
        var link = Link().Match(first.Decoded).Value;
        again.Has(200, link);
        Assert.Equal(id, (await node.Anyone().RedeemInvitationAsync(link)).Id);
        Assert.Equal(["operator bidder.registered"], await known.Client.DeedsAsync(null));
    }

    [Theory]
    [InlineData("Acme Ltd,a@example.com", "row 3: The bidder's id must be")]
    [InlineData("acme,not an address", "row 3: The email must be")]
    public async Task One_bad_row_invites_nobody(string row, string fault)
    {
        var node = await platform.SharedNodeAsync();
        var id = TestNode.NewId("guest");
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        (await host.PostAsync("/import-bidders", ("people", $"id,email\n{id},b@example.com\n{row}"))).Has(400, fault);

        await RefusedAsync(404, "bidder_not_found", () => node.Operator.GetStatementAsync(id));
    }

    [Fact]
    public async Task A_table_that_needed_a_guess_is_shown_before_anyone_is_invited()
    {
        var node = await platform.SharedNodeAsync();
        var id = TestNode.NewId("guest");
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var check = await host.PostAsync(
            "/import-bidders",
            ("people", $"id,name,email\n{id},Acme Ltd,bids@example.com\n\nExported on Monday by the sales desk")
        );

        check.Has(200, "was taken for a footnote");
        check.Has(200, $"id,name,email{Environment.NewLine}{id},Acme Ltd,bids@example.com");
        await RefusedAsync(404, "bidder_not_found", () => node.Operator.GetStatementAsync(id));
    }

    [Fact]
    public async Task A_bidder_is_told_that_an_operator_saw_its_key_until_it_replaces_it()
    {
        const string Warning = "An operator was shown your key";
        var node = await platform.SharedNodeAsync();
        var (bidder, round) = (await node.NewBidderAsync(), await node.Operator.OpenRoundAsync());
        using var visitor = await Visitor.SignInAsync(node, bidder.Key);
        (await visitor.GetAsync($"/rounds/{round}")).Has(200, Warning);

        (await visitor.PostAsync($"/bidders/{bidder.Id}/key")).Has(200, $"bidder.{bidder.Id}.");

        var page = await visitor.GetAsync($"/rounds/{round}");
        page.Has(200, "Your bid");
        Assert.DoesNotContain(Warning, page.Decoded, StringComparison.Ordinal);
    }

    [GeneratedRegex("http://[^\"<]+/join\\?[^\"<]+")]
    private static partial Regex Link();
}
