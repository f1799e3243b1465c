using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

/// <summary><c>maxWinners</c>, <c>maxWeight</c> and <c>ef1-personal</c> on a live node.</summary>
public sealed class ShareLimitTests(Platform platform)
{
    [Theory]
    [InlineData(Direction.Sale, 2, null, 0)]
    [InlineData(Direction.Sale, 2, 10, 1)]
    [InlineData(Direction.Procurement, 3, 8, 1)]
    [InlineData(Direction.Procurement, null, 1, 4)]
    public async Task A_live_round_with_limits_gives_what_solve_gives_and_every_copy_of_it_verifies(
        Direction direction,
        int? winners,
        int? weight,
        int unallocated
    )
    {
        var node = await platform.SharedNodeAsync();
        var terms = TestNode.Round(9, 7, 4, 3, 1) with
        {
            Direction = direction,
            Reserve = direction == Direction.Sale ? 1 : 9,
            MaxWinners = winners,
            MaxWeight = weight,
        };
        var (bidders, bids) = await BidAsync(node, terms, 5, 8, 2, 5);
        var preview = await bidders[0].Client.PreviewAsync(terms.Id!, bids.Length);

        var outcome = await node.Operator.CloseAsync(terms.Id!);

        SameJson(Auctioneer.Settle(new Auction(terms, bids)), outcome);
        Assert.Equal(unallocated, outcome.Unallocated.Count);
        Assert.Equal(
            outcome.Awards.Take(winners ?? 4).Select(one => one.Goods),
            preview.Bundles.Select(one => one.Goods)
        );
        Assert.True((await node.Operator.ReplayAsync(terms.Id!)).MatchesRecorded);
        var key = VerifierKey.Parse(await node.Operator.GetLogKeyAsync());
        BundleVerifier.Verify(await node.Operator.GetAuditBundleAsync(terms.Id!), key);
        foreach (var bidder in bidders)
        {
            BundleVerifier.Verify(await bidder.Client.GetAuditBundleAsync(terms.Id!), key, allowPartial: true);
        }
    }

    [Fact]
    public async Task What_if_adds_the_limits_and_the_console_can_lift_them()
    {
        var node = await platform.SharedNodeAsync();
        var terms = TestNode.Round(9, 7, 4, 3, 1) with { MaxWinners = 2, MaxWeight = 10, Reserve = 0 };
        var (bidders, bids) = await BidAsync(node, terms, 5, 8, 2);
        await node.Operator.CloseAsync(terms.Id!);
        using var visitor = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var path = $"/rounds/{terms.Id}";

        var replay = await node.Operator.ReplayAsync(terms.Id!, new WhatIf { MaxWinners = 1, MaxWeight = 20 });

        SameJson(Auctioneer.Settle(new Auction(terms, bids) { MaxWinners = 1, MaxWeight = 20 }), replay.Outcome);
        (await visitor.GetAsync($"{path}/what-if")).Has(200, "exactly the recorded one");
        (await visitor.GetAsync($"{path}/what-if?winners=&largest=")).Has(200, "3 of 3 bidders");
        (await visitor.GetAsync(path)).Has(200, "Fairness is among the 2 winners alone");
        (await visitor.GetAsync(path)).Has(200, "1 good, weight 4");
        (await visitor.GetAsync($"{path}/awards/{bidders[2].Id}")).Has(200, "only 2 winners, and this rank is below");
    }

    [Fact]
    public async Task Solve_takes_ef1_personal_but_no_round_and_no_what_if_does()
    {
        var node = await platform.SharedNodeAsync();
        var settled = await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Bids = [] });
        var terms = TestNode.Round(1) with { Mechanism = "ef1-personal" };
        Bid[] bids = [new("acme", 2, null, new Dictionary<string, Exact> { ["g1"] = 3 })];
        (string Path, string Body)[] refused =
        [
            ("/v1/rounds", Json(terms)),
            ("/v1/rounds", Json(terms with { Bids = bids })),
            ($"/v1/rounds/{settled.Id}/replay", Json(new WhatIf(terms.Mechanism))),
        ];

        Assert.Equal(6, (await node.Operator.SolveAsync(new Auction(terms, bids))).Welfare);
        foreach (var (path, body) in refused)
        {
            (await node.SendAsync("POST", path, TestNode.OperatorKey, body)).IsProblem(
                400,
                "bad_input",
                "not truthful"
            );
        }
    }

    private static async Task<(TestAccount[] Bidders, Bid[] Bids)> BidAsync(
        TestNode node,
        NewRound terms,
        params int[] amounts
    )
    {
        await node.Operator.CreateRoundAsync(terms);
        var bidders = await Task.WhenAll(amounts.Select(_ => node.NewBidderAsync()));
        foreach (var (bidder, amount) in bidders.Zip(amounts))
        {
            await bidder.Client.BidAsync(terms.Id!, amount);
        }

        return (bidders, [.. bidders.Zip(amounts, (bidder, amount) => new Bid(bidder.Id, amount))]);
    }
}
