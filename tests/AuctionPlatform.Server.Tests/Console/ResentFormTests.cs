using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.WebConsole;

/// <summary>Forms that are sent twice or late, and their addresses when a browser asks for them as pages.</summary>
public sealed class ResentFormTests(Platform platform)
{
    [Fact]
    public async Task Reloading_a_new_key_leaves_it_working()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        using var visitor = await Visitor.SignInAsync(node, bidder.Key);
        var shown = ("shown", (await visitor.GetAsync($"/bidders/{bidder.Id}")).Field("shown"));

        var first = await visitor.PostAsync($"/bidders/{bidder.Id}/key", shown);
        var again = await visitor.PostAsync($"/bidders/{bidder.Id}/key", shown);

        (await visitor.GetAsync(again.Headers["Location"])).Has(200, "The latest one still works");
        var key = first.NewKey;
        Assert.Equal(bidder.Id, (await node.ClientFor(key).GetAccountAsync(Role.Bidder, bidder.Id)).Id);
    }

    [Fact]
    public async Task Reloading_an_invitation_ends_neither_it_nor_the_key_that_it_gave()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var shown = ("shown", (await host.GetAsync($"/bidders/{bidder.Id}")).Field("shown"));
        var first = await host.PostAsync($"/bidders/{bidder.Id}/key", shown);

        Assert.Equal(303, (await host.PostAsync($"/bidders/{bidder.Id}/key", shown)).Status);
        var joined = await node.Operator.RedeemInvitationAsync(first.Decoded.Split("?invitation=")[1].Split('"')[0]);
        Assert.Equal(303, (await host.PostAsync($"/bidders/{bidder.Id}/key", shown)).Status);

        Assert.Equal(bidder.Id, (await node.ClientFor(joined.Key).GetAccountAsync(Role.Bidder, bidder.Id)).Id);
    }

    [Theory]
    [InlineData(Role.Bidder)]
    [InlineData(Role.Trustee)]
    public async Task Of_copies_of_a_key_form_that_arrive_together_one_replaces_the_key(Role role)
    {
        var node = await platform.SharedNodeAsync();
        using var trustee = new Audit.Trustee("example.org/guild", new byte[32]);
        var id = TestNode.NewId("holder");
        await (
            role == Role.Bidder
                ? node.Operator.CreateBidderAsync(id)
                : node.Operator.CreateTrusteeAsync(id, $"{trustee.PublicKey}")
        );
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var page = await host.GetAsync(role == Role.Bidder ? $"/bidders/{id}" : "/trustees");
        (string, string)[] fields = [("shown", page.Field("shown")), ("handover", "key")];

        var replies = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => host.PostAsync($"/{Account.Noun(role)}s/{id}/key", fields))
        );

        var issued = Assert.Single(replies, reply => reply.Status == 200);
        var key = issued.NewKey;
        Assert.Equal(200, (await node.SendAsync("GET", "/v1/ledger/cosignatures", key)).Status);
        var kept = replies.First(reply => reply.Status == 303).Headers["Location"];
        (await host.GetAsync(kept)).Has(200, "The latest one still works");
    }

    [Theory]
    [InlineData("/rounds/spring/withdraw", "/rounds/spring")]
    [InlineData("/rounds/spring/bid", "/rounds/spring")]
    [InlineData("/bidders/acme/key", "/bidders/acme")]
    [InlineData("/import-bidders", "/")]
    public async Task A_forms_address_leads_to_its_page(string address, string page)
    {
        using var visitor = new Visitor((await platform.SharedNodeAsync()).Url);

        Assert.Equal(page, (await visitor.GetAsync(address)).Headers["Location"]);
    }

    [Theory]
    [InlineData("bid", "", "Your bid was not placed")]
    [InlineData("withdraw", "", "Your bid was not withdrawn")]
    [InlineData("amend", "/amend", "Your form changed nothing")]
    public async Task A_form_sent_after_the_sign_in_has_ended_says_so_and_leads_back(
        string form,
        string tab,
        string words
    )
    {
        var node = await platform.SharedNodeAsync();
        var round = await node.Operator.CreateRoundAsync(TestNode.Round(3, 1));
        var key = form == "amend" ? TestNode.OperatorKey : (await node.NewBidderAsync()).Key;
        using var visitor = new Visitor(node.Url);

        var late = await visitor.SendAsync($"/rounds/{round.Id}/{form}", ("amount", "7.25"));
        var signIn = await visitor.GetAsync(late.Headers["Location"]);
        var back = (await visitor.PostAsync("/sign-in", ("key", key), ("next", signIn.Field("next")))).Headers[
            "Location"
        ];

        signIn.Has(200, words);
        signIn.Has(200, "A lost key");
        Assert.Equal($"/rounds/{round.Id}{tab}?unsent={form}", back);
        (await visitor.GetAsync(back)).Has(200, words);
    }
}
