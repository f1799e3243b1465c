using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Accounts;

public sealed class InvitationTests(Platform platform)
{
    [Theory]
    [InlineData(Role.Bidder)]
    [InlineData(Role.Auditor)]
    [InlineData(Role.Operator)]
    public async Task An_invitation_gives_a_key_once_however_many_race_for_it(Role role)
    {
        var node = await platform.SharedNodeAsync();
        var invited = await node.InviteAsync(role);
        Assert.Null(invited.Key);
        await RefusedAsync(401, "invalid_key", () => node.ClientFor(invited.Invitation!).ListRoundsAsync());

        var body = Json(new Redemption(invited.Invitation!));
        var replies = await Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(_ => node.SendAsync("POST", "/v1/invitations/redeem", null, body, "same-key-for-every-repeat"))
        );

        var won = Assert.Single(replies, reply => reply.Status == 200).Json;
        Assert.All(replies.Where(reply => reply.Status != 200), reply => reply.IsProblem(409, "invitation_used"));
        Assert.Equal((invited.Id, Account.Noun(role)), ((string?)won["id"], (string?)won["role"]));
        var own = await node.ClientFor((string)won["key"]!).GetAccountAsync(role, invited.Id);
        Assert.Null(own.InvitationExpiresAt);
    }

    [Fact]
    public async Task Opening_the_link_does_not_use_it_up()
    {
        var node = await platform.SharedNodeAsync();
        var link = InvitationLinks.Of(node.Url, (await node.InviteAsync()).Invitation!);
        using var scanner = new Visitor(node.Url);

        (await scanner.GetAsync(link)).Has(200, "You are invited");
        (await scanner.GetAsync(link)).Has(200, "You are invited");

        await node.Anyone().RedeemInvitationAsync(link);
        (await scanner.GetAsync(link)).Has(409, "If that was not you");
    }

    [Fact]
    public async Task Only_the_latest_invitation_works_and_it_ends_the_key_at_once()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.JoinAsync();

        var first = await node.Operator.ReplaceKeyAsync(Role.Bidder, bidder.Id, invite: true);
        var second = await node.Operator.ReplaceKeyAsync(Role.Bidder, bidder.Id, invite: true);

        Assert.Null(second.Key);
        await RefusedAsync(401, "invalid_key", () => bidder.Client.ListRoundsAsync());
        await RefusedAsync(404, "invitation_not_found", () => node.Anyone().RedeemInvitationAsync(first.Invitation!));
        var listed = (await node.Operator.ListBiddersAsync(after: bidder.Id[..^1], limit: 1)).Items[0];
        Assert.Equal(second.InvitationExpiresAt, listed.InvitationExpiresAt);
        Assert.Equal(bidder.Id, (await node.Anyone().RedeemInvitationAsync(second.Invitation!)).Id);
    }

    [Theory]
    [InlineData("")]
    [InlineData("invitation.")]
    [InlineData("invitation.bidder.nobody.00")]
    [InlineData("invitation.round.x.00")]
    [InlineData("bidder.acme.00")]
    public async Task A_made_up_invitation_is_not_found(string text)
    {
        var node = await platform.SharedNodeAsync();

        await RefusedAsync(404, "invitation_not_found", () => node.Anyone().RedeemInvitationAsync(text));
    }

    [Fact]
    public void An_invitation_is_good_for_exactly_seven_days()
    {
        var made = DateTimeOffset.UnixEpoch;
        AccountEntry[] history = [new Registered(made, "Acme", Account.NoKey) { Invitation = new("hash", false) }];
        string? CodeAt(DateTimeOffset at) =>
            AccountRules.Refuse(history, new Redeemed(at, "hash", "key"), Role.Bidder, "acme")?.Code;

        Assert.Null(CodeAt(made.AddDays(7).AddTicks(-1)));
        Assert.Equal("invitation_expired", CodeAt(made.AddDays(7)));
    }

    [Fact]
    public async Task A_repeated_request_gives_the_same_invitation_but_never_a_key_and_nothing_to_another_operator()
    {
        var node = await platform.SharedNodeAsync();
        var other = await node.JoinAsync(Role.Operator);
        var account = new NewAccount(TestNode.NewId("guest")) { Invite = true };
        Task<RawReply> SendAsync(string key, NewAccount body) =>
            node.SendAsync("POST", "/v1/bidders", key, Json(body), $"a-random-text-{account.Id}");

        var first = await SendAsync(TestNode.OperatorKey, account);

        Assert.Equal(first.Text, (await SendAsync(TestNode.OperatorKey, account)).Text);
        (await SendAsync(other.Key, account)).IsProblem(409, "bidder_exists");
        (await SendAsync(TestNode.OperatorKey, account with { Invite = false })).IsProblem(409, "bidder_exists");
        await node.Anyone().RedeemInvitationAsync((string)first.Json["invitation"]!);
        (await SendAsync(TestNode.OperatorKey, account)).IsProblem(409, "bidder_exists");
    }

    [Fact]
    public async Task A_bidder_replaces_its_own_key_and_no_other()
    {
        var node = await platform.SharedNodeAsync();
        var (bidder, rival) = (await node.NewBidderAsync(), await node.NewBidderAsync());

        await RefusedAsync(403, "wrong_role", () => bidder.Client.RotateKeyAsync(rival.Id));
        await RefusedAsync(403, "wrong_role", () =>
            bidder.Client.SetEmailAsync(Role.Bidder, rival.Id, "a@example.com")
        );
        await RefusedAsync(404, "bidder_not_found", () => bidder.Client.GetAccountAsync(Role.Bidder, rival.Id));
        await RefusedAsync(403, "wrong_role", () =>
            bidder.Client.ReplaceKeyAsync(Role.Bidder, bidder.Id, invite: true)
        );
        var renewed = node.ClientFor((await bidder.Client.RotateKeyAsync(bidder.Id)).Key!);

        await RefusedAsync(401, "invalid_key", () => bidder.Client.ListRoundsAsync());
        Assert.Equal(
            ["operator bidder.registered", $"{bidder.Id} bidder.key-replaced"],
            await renewed.DeedsAsync(null)
        );
    }

    [Fact]
    public void A_key_that_another_node_still_trusts_cannot_win_the_account_back()
    {
        var at = DateTimeOffset.UnixEpoch;
        List<AccountEntry> history = [new Registered(at, "Acme", "leaked"), new KeyRotated(at, "fresh")];
        string? CodeWith(string key) =>
            AccountRules.Refuse(history, new KeyRotated(at, "next") { ByOwnKey = key }, Role.Bidder, "acme")?.Code;

        Assert.Equal("invalid_key", CodeWith("leaked"));
        Assert.Null(CodeWith("fresh"));
        history.AddRange(
            Enumerable.Repeat(new EmailChanged(at, true) { ByOwnKey = "fresh" }, AccountRules.OwnChangesPerDay)
        );
        Assert.Equal("too_many_changes", CodeWith("fresh"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("acme")]
    [InlineData("Acme <bids@example.com>")]
    [InlineData("a@example.com,b@example.com")]
    [InlineData("a@example.com\r\nBcc: b@example.com")]
    [InlineData("a@example..com")]
    public async Task Anything_but_one_bare_address_is_refused(string email)
    {
        var node = await platform.SharedNodeAsync();
        var account = new NewAccount(TestNode.NewId("guest")) { Email = email };

        await RefusedAsync(400, "bad_input", () => node.Operator.CreateAccountAsync(Role.Bidder, account));
    }
}
