using AuctionPlatform.Server.Tests.Support;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

public sealed class KeyTests(Platform platform)
{
    [Fact]
    public async Task A_suspended_bidder_is_refused_until_it_resumes_and_its_standing_bid_stays()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        await bidder.Client.BidAsync(id, 1);

        Assert.True((await node.Operator.SuspendAsync(bidder.Id)).Suspended);
        await RefusedAsync(403, "suspended", () => bidder.Client.BidAsync(id, 2));
        Assert.Equal(bidder.Id, Assert.Single((await node.Operator.CloseAsync(id)).Awards).Bidder);

        await node.Operator.ResumeAsync(bidder.Id);
        Assert.Equal("1", (await bidder.Client.GetMyBidAsync(id)).Amount);
    }

    [Fact]
    public async Task A_removed_auditors_key_stays_dead_when_its_id_is_used_again()
    {
        var node = await platform.SharedNodeAsync();
        var auditor = await node.NewAuditorAsync();
        await auditor.Client.ListBiddersAsync();

        await node.Operator.DeleteAuditorAsync(auditor.Id);
        await RefusedAsync(401, "invalid_key", () => auditor.Client.ListBiddersAsync());

        await node.ClientFor((await node.Operator.CreateAuditorAsync(auditor.Id)).Key!).ListBiddersAsync();
        await RefusedAsync(401, "invalid_key", () => auditor.Client.ListBiddersAsync());
    }

    [Fact]
    public async Task Repeating_the_request_that_made_a_removed_auditor_does_not_bring_its_key_back()
    {
        var node = await platform.SharedNodeAsync();
        var (id, once) = (TestNode.NewId("auditor"), TestNode.NewId("key"));
        Task<RawReply> RegisterAsync() =>
            node.SendAsync("POST", "/v1/auditors", TestNode.OperatorKey, $$"""{"id":"{{id}}"}""", once);
        var key = (string?)(await RegisterAsync()).Json["key"];
        await node.Operator.DeleteAuditorAsync(id);

        (await RegisterAsync()).IsProblem(422, "idempotency_key_reused");
        (await node.SendAsync("GET", "/v1/bidders", key)).IsProblem(401, "invalid_key");
    }

    [Fact]
    public async Task A_new_key_ends_the_old_one_on_every_node_within_two_seconds()
    {
        await using var one = await platform.StartNodeAsync();
        await using var other = await TestNode.StartAsync(one.ConnectionString);
        var bidder = await one.NewBidderAsync();
        await other.ClientFor(bidder.Key).ListRoundsAsync();

        var rotated = await one.Operator.RotateKeyAsync(bidder.Id);
        await RefusedAsync(401, "invalid_key", () => bidder.Client.ListRoundsAsync());
        await Task.Delay(TimeSpan.FromSeconds(2));

        await RefusedAsync(401, "invalid_key", () => other.ClientFor(bidder.Key).ListRoundsAsync());
        Assert.Empty((await other.ClientFor(rotated.Key!).ListRoundsAsync()).Items);
    }

    [Fact]
    public async Task A_key_that_sends_too_fast_gets_429_while_others_go_on_and_the_typed_client_waits_it_out()
    {
        await using var node = await TestNode.StartAsync(await platform.PrepareDatabaseAsync(), rates: new(Bidder: 2));
        var (hasty, calm) = (await node.NewBidderAsync(), await node.NewBidderAsync());
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        await hasty.Client.GetRoundAsync(id);

        var replies = await Task.WhenAll(
            Enumerable.Range(0, 100).Select(_ => node.SendAsync("GET", $"/v1/rounds/{id}", hasty.Key))
        );

        var limited = replies.First(reply => reply.Status != 200);
        limited.IsProblem(429, "rate_limited", "2 requests a second");
        Assert.NotNull(limited.RetryAfter);
        Assert.Equal(200, (await node.SendAsync("GET", $"/v1/rounds/{id}", calm.Key)).Status);
        Assert.Equal(1, (await hasty.Client.BidAsync(id, 1)).Index);
    }
}
