using System.Text;
using System.Text.Json.Nodes;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

public sealed class RoundTests(Platform platform)
{
    public static TheoryData<string> WorkedCases =>
        [.. File.ReadLines(Path.Combine(Repository.Root, "tests/AuctionPlatform.Mechanisms.Tests/worked.jsonl"))];

    [Theory]
    [MemberData(nameof(WorkedCases), DisableDiscoveryEnumeration = true)]
    public async Task A_worked_case_gives_its_awards_exactly_in_a_live_round_and_in_an_instant_one(string line)
    {
        var node = await platform.SharedNodeAsync();
        var worked = JsonNode.Parse(line)!;
        var auction = AuctionJson.Read<NewRound>(Encoding.UTF8.GetBytes(worked["auction"]!.ToJsonString()));
        var bidders = await Task.WhenAll(auction.Bids!.Select(bid => node.NewBidderAsync(bid.Bidder)));
        var roster = auction.Bids!.Zip(bidders, (bid, bidder) => new RosterLine(bidder.Id, bid.Quality));

        var round = await node.Operator.CreateRoundAsync(auction with { Bids = null, Roster = [.. roster] });
        foreach (var (bid, bidder) in auction.Bids!.Zip(bidders))
        {
            var reply = await node.SendAsync(
                "POST",
                $"/v1/rounds/{round.Id}/bids",
                bidder.Key,
                $$"""{"amount": "{{bid.Amount}}"}"""
            );
            Assert.Contains(reply.Status, new[] { 201, 422 });
        }

        var expected = worked["awards"]!
            .AsArray()
            .Select(award => $"{award!["bidder"]} {award["weight"]} {award["payment"]}");
        foreach (
            var outcome in new[]
            {
                await node.Operator.CloseAsync(round.Id),
                (await node.Operator.CreateRoundAsync(auction)).Outcome!,
            }
        )
        {
            Assert.Equal(
                expected,
                outcome.Awards.Select(award => $"{award.Bidder.Split('-')[0]} {award.Weight} {award.Payment}")
            );
        }
    }

    [Fact]
    public async Task Real_ad_slots_settle_among_fifty_bidders_as_they_do_offline()
    {
        var path = Repository.SharedData("ad-slots.csv");
        Assert.SkipWhen(path is null, "The public data set ad-slots.csv is not beside the checkout.");
        var node = await platform.SharedNodeAsync();
        Good[] slots =
        [
            .. File.ReadLines(path!)
                .Skip(1)
                .Select(row => row.Split(','))
                .Select(cells => new Good(cells[0], Exact.Parse(cells[2]))),
        ];
        var round = await node.Operator.CreateRoundAsync(new() { Goods = slots, Reserve = 0.05m });

        var bids = await Task.WhenAll(
            Enumerable
                .Range(1, 50)
                .Select(async number =>
                {
                    var bidder = await node.NewBidderAsync();
                    return new Bid(
                        bidder.Id,
                        Exact.Parse((await bidder.Client.BidAsync(round.Id, number * 0.07m)).Amount!)
                    );
                })
        );
        var outcome = await node.Operator.CloseAsync(round.Id);

        Assert.Equal((240, 50), (outcome.Awards.Sum(award => award.Goods.Count), outcome.Awards.Count));
        SameJson(Auctioneer.Settle(new(round, bids)), outcome);
    }

    [Theory]
    [InlineData("round-robin")]
    [InlineData("ef1")]
    [InlineData("efx")]
    [InlineData("mms")]
    [InlineData("maximin")]
    [InlineData("nash")]
    [InlineData("nash-personal")]
    public async Task Each_mechanism_previews_settles_replays_and_verifies_in_a_live_round(string mechanism)
    {
        var node = await platform.SharedNodeAsync();
        var bidders = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => node.NewBidderAsync()));
        var terms = TestNode.Round(19, 17, 13, 11, 7, 5, 3, 2, 2, 1, 0) with { Mechanism = mechanism, Reserve = 1 };
        Bid[] bids =
        [
            .. bidders.Select(
                (bidder, place) =>
                    new Bid(
                        bidder.Id,
                        5 - place,
                        Weights: mechanism == "nash-personal"
                            ? terms
                                .Goods.Index()
                                .ToDictionary(good => good.Item.Id, good => (Exact)((good.Index + place) % 4))
                            : null
                    )
            ),
        ];
        var round = await node.Operator.CreateRoundAsync(
            terms with
            {
                Roster = [.. bids.Select(bid => new RosterLine(bid.Bidder, null, bid.Weights))],
            }
        );

        var preview = await bidders[0].Client.PreviewAsync(round.Id, 3);
        var receipts = await Task.WhenAll(
            bidders.Zip(bids, (bidder, bid) => bidder.Client.BidAsync(round.Id, bid.Amount))
        );
        var outcome = await node.Operator.CloseAsync(round.Id);

        SameJson(await node.Operator.SolveAsync(new(terms, bids)), outcome);
        Assert.Equal(
            preview.Bundles.Select(bundle => Json(bundle.Goods)).Order(),
            outcome.Awards.Select(award => Json(award.Goods)).Order()
        );
        Assert.True((await node.Operator.ReplayAsync(round.Id)).MatchesRecorded);
        var logKey = VerifierKey.Parse(await node.Operator.GetLogKeyAsync());
        Assert.Empty(
            BundleVerifier.Verify(await node.Operator.GetAuditBundleAsync(round.Id), logKey, receipts[1]).LeftOut
        );
        Assert.NotEmpty(
            BundleVerifier
                .Verify(await bidders[2].Client.GetAuditBundleAsync(round.Id), logKey, receipts[2], allowPartial: true)
                .LeftOut
        );
    }

    [Fact]
    public async Task A_replaced_bid_loses_its_place_among_equals_and_a_withdrawn_one_does_not_count()
    {
        var node = await platform.SharedNodeAsync();
        var (first, second, leaver) = (
            await node.NewBidderAsync(),
            await node.NewBidderAsync(),
            await node.NewBidderAsync()
        );
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(3, 1))).Id;
        await first.Client.BidAsync(id, 9);
        await second.Client.BidAsync(id, 4);
        await leaver.Client.BidAsync(id, 100);
        var replacement = await first.Client.BidAsync(id, 4);
        Assert.Null((await leaver.Client.WithdrawAsync(id)).Amount);

        SameJson(replacement, await first.Client.GetMyBidAsync(id));
        await RefusedAsync(404, "bid_not_found", () => leaver.Client.GetMyBidAsync(id));
        var outcome = await node.Operator.CloseAsync(id);
        Assert.Equal(
            [(second.Id, "8.00"), (first.Id, "0.00")],
            outcome.Awards.Select(award => (award.Bidder, award.Charge!))
        );
        SameJson(outcome, await node.Operator.CloseAsync(id));

        var past = await Task.WhenAll(Enumerable.Range(1, 9).Select(at => node.Operator.GetRoundAsync(id, at)));
        Assert.Equal([0, 1, 2, 3, 3, 2, 2, 2, 2], past.Select(view => view.BidCount));
        Assert.Equal(
            [RoundStatus.Open, RoundStatus.Closed, RoundStatus.Closed, RoundStatus.Settled],
            past[5..].Select(view => view.Status)
        );
        await RefusedAsync(400, "bad_input", () => node.Operator.GetRoundAsync(id, 10));
    }

    [Fact]
    public async Task A_round_with_no_bid_settles_with_every_good_unallocated_and_one_short_of_minBids_is_cancelled()
    {
        var node = await platform.SharedNodeAsync();
        var empty = await node.Operator.CreateRoundAsync(TestNode.Round(3, 1));
        var thin = await node.Operator.CreateRoundAsync(TestNode.Round(3, 1) with { MinBids = 2 });
        await (await node.NewBidderAsync()).Client.BidAsync(thin.Id, 1);

        Assert.Equal(["g1", "g2"], (await node.Operator.CloseAsync(empty.Id)).Unallocated);
        await RefusedAsync(409, "round_cancelled", () => node.Operator.CloseAsync(thin.Id));
        var bundle = await node.Operator.GetAuditBundleAsync(thin.Id);
        Assert.Equal(
            RoundStatus.Cancelled,
            BundleVerifier.Verify(bundle, VerifierKey.Parse(await node.Operator.GetLogKeyAsync())).Status
        );
        Assert.Empty(bundle.Openings);
    }

    [Fact]
    public async Task A_what_if_changes_the_terms_and_stores_nothing()
    {
        var node = await platform.SharedNodeAsync();
        var round = await node.Operator.CreateRoundAsync(
            TestNode.Round(9, 7, 4, 3) with
            {
                Bids = [new("a", 5), new("b", 2)],
            }
        );

        var replay = await node.Operator.ReplayAsync(round.Id, new(Reserve: 3));

        Assert.False(replay.MatchesRecorded);
        Assert.Equal(
            ("69.00", "b"),
            (Assert.Single(replay.Outcome.Awards).Charge, Assert.Single(replay.Outcome.Rejected).Bidder)
        );
        SameJson(round.Outcome, await node.Operator.GetOutcomeAsync(round.Id));
    }

    [Fact]
    public async Task An_instant_round_reports_rejected_bids_beside_its_outcome_and_keeps_them_out_of_its_log()
    {
        var node = await platform.SharedNodeAsync();
        var request = TestNode.Round(3, 1) with
        {
            Reserve = 2,
            Bids = [new("high", 5, 2), new("too-low", 1.99m), new("at-reserve", 2)],
        };
        await RefusedAsync(404, "round_not_found", () => node.Operator.GetRoundAsync(request.Id!));

        var round = await node.Operator.CreateRoundAsync(request);

        Assert.Equal(
            (RoundStatus.Settled, 2, "too-low"),
            (round.Status, round.BidCount, Assert.Single(round.Rejected!).Bidder)
        );
        Assert.Empty(round.Outcome!.Rejected);
        var bundle = await node.Operator.GetAuditBundleAsync(round.Id);
        BundleVerifier.Verify(bundle, VerifierKey.Parse(await node.Operator.GetLogKeyAsync()));
        Assert.DoesNotContain("too-low", Json(bundle), StringComparison.Ordinal);
        Assert.Equal(BidSource.Operator, (await node.Operator.GetRoundAsync(round.Id)).BidsFrom);
    }

    [Fact]
    public async Task A_log_is_paged_in_order_with_nothing_skipped()
    {
        var node = await platform.SharedNodeAsync();
        var round = await node.Operator.CreateRoundAsync(
            TestNode.Round(1) with
            {
                Bids = [.. Enumerable.Range(0, 6).Select(number => new Bid($"b{number}", number))],
            }
        );

        var first = await node.Operator.GetEventsAsync(round.Id, limit: 5);
        var second = await node.Operator.GetEventsAsync(round.Id, first.Next, 5);

        Assert.Null(second.Next);
        Assert.Equal(
            (await node.Operator.GetAuditBundleAsync(round.Id)).Entries.Index(),
            first.Items.Concat(second.Items).Select(item => (item.Index, item.Entry))
        );
    }
}
