using AuctionPlatform.Server.Tests.Support;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

public sealed class RepeatTests(Platform platform)
{
    [Fact]
    public async Task An_idempotency_key_returns_the_first_receipt_at_once_after_a_restart_and_after_close()
    {
        await using var before = await platform.StartNodeAsync();
        var (bidder, rival) = (await before.NewBidderAsync(), await before.NewBidderAsync());
        var id = (await before.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        var copies = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => bidder.Client.BidAsync(id, 5, "first")));
        var withdrawal = await bidder.Client.WithdrawAsync(id, "second");
        Assert.Single(copies.Select(Json).Distinct());
        Assert.Equal(3, (await rival.Client.BidAsync(id, 6, "first")).Index);

        await using var node = await before.RestartAsync();
        var client = node.ClientFor(bidder.Key);
        SameJson(copies[0], await client.BidAsync(id, 5.00m, "first"));
        SameJson(copies[0], await client.BidAsync(id, 5, "\"first\""));
        await node.Operator.CloseAsync(id);

        SameJson(copies[0], await client.BidAsync(id, 5, "first"));
        SameJson(withdrawal, await client.WithdrawAsync(id, "second"));
        await RefusedAsync(422, "idempotency_key_reused", () => client.BidAsync(id, 7, "first"));
        await RefusedAsync(422, "idempotency_key_reused", () => client.WithdrawAsync(id, "first"));
        await RefusedAsync(422, "idempotency_key_reused", () => client.BidAsync(id, 5, "second"));
        Assert.Equal(7, (await node.Operator.GetRoundAsync(id)).EntryCount);
    }

    [Theory]
    [InlineData("", ""","reserve":0,"epsilon":"0.050" """, 200)]
    [InlineData("", ""","reserve":1""", 409)]
    [InlineData("", ""","bids":[]""", 409)]
    [InlineData(""","bids":[]""", "", 409)]
    [InlineData(
        ""","bids":[{"bidder":"a","amount":2}]""",
        ""","bids":[{"bidder":"a","amount":"2.0","quality":1}]""",
        200
    )]
    [InlineData(""","bids":[{"bidder":"a","amount":2}]""", ""","bids":[{"bidder":"a","amount":3}]""", 409)]
    [InlineData(
        ""","reserve":5,"bids":[{"bidder":"a","amount":2}]""",
        ""","reserve":5,"bids":[{"bidder":"a","amount":3}]""",
        409
    )]
    public async Task The_same_id_again_gives_the_same_round_only_if_terms_and_bids_mean_the_same(
        string first,
        string second,
        int status
    )
    {
        var node = await platform.SharedNodeAsync();
        var start = $$"""{"id":"{{TestNode.NewId("round")}}","goods":[{"id":"g","weight":1}]""";

        var created = await node.SendAsync("POST", "/v1/rounds", TestNode.OperatorKey, start + first + "}");
        var repeated = await node.SendAsync("POST", "/v1/rounds", TestNode.OperatorKey, start + second + "}");

        Assert.Equal((201, status), (created.Status, repeated.Status));
        Assert.Equal(status == 200, created.Text == repeated.Text);
    }

    [Theory]
    [InlineData("")]
    [InlineData(""","bids":[{"bidder":"a","amount":2}]""")]
    public async Task Of_many_equal_requests_at_once_exactly_one_creates_the_round(string bids)
    {
        var node = await platform.SharedNodeAsync();
        var body = $$"""{"id":"{{TestNode.NewId("round")}}","goods":[{"id":"g","weight":1}]{{bids}}}""";

        var replies = await Task.WhenAll(
            Enumerable.Range(0, 12).Select(_ => node.SendAsync("POST", "/v1/rounds", TestNode.OperatorKey, body))
        );

        Assert.Equal([.. Enumerable.Repeat(200, 11), 201], replies.Select(reply => reply.Status).Order());
    }

    [Fact]
    public async Task Registering_again_gives_the_same_key_only_with_the_same_idempotency_key()
    {
        var node = await platform.SharedNodeAsync();
        var (body, key) = ($$"""{"id":"{{TestNode.NewId("bidder")}}"}""", TestNode.NewId("key"));

        var first = await node.SendAsync("POST", "/v1/bidders", TestNode.OperatorKey, body, key);

        Assert.Equal(first, await node.SendAsync("POST", "/v1/bidders", TestNode.OperatorKey, body, key));
        (await node.SendAsync("POST", "/v1/bidders", TestNode.OperatorKey, body)).IsProblem(409, "bidder_exists");
    }
}
