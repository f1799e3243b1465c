using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

public sealed class CapacityRoundTests(Platform platform) : IAsyncLifetime
{
    private TestNode _node = null!;

    /// <summary>The worked tender of docs/reference/mechanisms.md.</summary>
    private static NewRound Tender() =>
        TestNode.Round(9, 7, 4, 3, 2, 2, 1) with
        {
            Mechanism = "capacity",
            Direction = Direction.Procurement,
            Reserve = 10,
        };

    public async ValueTask InitializeAsync() => _node = await platform.SharedNodeAsync();

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Fact]
    public async Task A_tender_with_capacities_from_its_roster_and_its_bids_settles_verifies_and_is_explained()
    {
        var (acme, bolt) = (await _node.NewBidderAsync("acme"), await _node.NewBidderAsync("bolt"));
        var (cask, dune) = (await _node.NewBidderAsync("cask"), await _node.NewBidderAsync("dune"));
        RosterLine[] roster =
        [
            new(acme.Id) { Capacity = 10 },
            new(bolt.Id) { Capacity = 25 },
            new(cask.Id),
            new(dune.Id),
        ];
        var round = (await _node.Operator.CreateRoundAsync(Tender() with { Roster = roster })).Id;
        await acme.Client.BidWithCapacityAsync(round, 2, capacity: 99);
        var receipt = await bolt.Client.BidWithCapacityAsync(round, 5, capacity: 20);
        await cask.Client.BidWithCapacityAsync(round, 8, capacity: 12);
        await dune.Client.BidAsync(round, 9);

        var outcome = await _node.Operator.CloseAsync(round);

        Assert.Equal([80, 153, 0, 0], outcome.Awards.Select(award => award.Payment));
        Assert.Equal([10, 20, 12, null], outcome.Awards.Select(award => award.Capacity));
        var key = VerifierKey.Parse(await _node.Operator.GetLogKeyAsync());
        Assert.Empty(BundleVerifier.Verify(await _node.Operator.GetAuditBundleAsync(round), key).LeftOut);
        var copy = BundleVerifier.Verify(
            await bolt.Client.GetAuditBundleAsync(round),
            key,
            receipt,
            allowPartial: true
        );
        Assert.Contains(copy.Checked, line =>
            line.Contains("the ranking with its capacities", StringComparison.Ordinal)
        );
        Assert.True((await _node.Operator.ReplayAsync(round)).MatchesRecorded);
        Assert.Contains(
            "ignores capacities",
            (await _node.Operator.ReplayAsync(round, new("ef1"))).Outcome.Warnings[^1]
        );

        using var officer = await Visitor.SignInAsync(_node, TestNode.OperatorKey);
        (await officer.GetAsync($"/rounds/{round}")).Has(200, "within capacities");
        (await officer.GetAsync($"/rounds/{round}/awards/{bolt.Id}")).Has(200, "from 9 to 18 units");
        (await officer.GetAsync($"/rounds/{round}/what-if?mechanism=ef1")).Has(200, "ignores capacities");
    }

    [Fact]
    public async Task An_instant_round_keeps_its_capacities_and_bonuses_and_a_backtest_never_passes_a_capacity()
    {
        Bid[] bids = [new("acme", 6) { Capacity = 20 }, new("bolt", 7) { Bonus = 2, Capacity = 20 }, new("cask", 9)];
        var request = Tender() with { Bids = bids };

        var round = await _node.Operator.CreateRoundAsync(request);
        var backtest = await _node.Operator.BacktestAsync(
            new() { Search = round.Id, Mechanism = ["capacity", "positions"] }
        );

        var solved = Auctioneer.Settle(new(request, bids));
        Assert.Equal("bolt", solved.Awards[0].Bidder);
        Assert.Equal(Json(solved), Json((await _node.Operator.ReplayAsync(round.Id)).Outcome));
        var positions = Auctioneer.SettleToCompare(new(request with { Mechanism = "positions" }, bids));
        Assert.Equal([solved.Revenue, solved.Revenue, positions.Revenue], backtest.Select(row => (Exact?)row.Revenue));

        // One winner would take all 28, where it can take 20.
        var alone = await _node.Operator.BacktestAsync(
            new()
            {
                Search = round.Id,
                Mechanism = ["capacity", "efx"],
                MaxWinners = [1],
            }
        );
        Assert.Equal([(1L, null), (1L, null), (0L, (long?)1)], alone.Select(row => (row.Rounds, row.Skipped)));
        await RefusedAsync(409, "round_exists", () =>
            _node.Operator.CreateRoundAsync(request with { Bids = [bids[0] with { Capacity = 21 }, .. bids[1..]] })
        );
    }

    [Fact]
    public async Task A_capacity_is_part_of_the_request_that_a_key_repeats_and_only_its_mechanism_takes_it()
    {
        var acme = await _node.NewBidderAsync("acme");
        var tender = (await _node.Operator.CreateRoundAsync(Tender())).Id;
        var plain = (await _node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        var first = await acme.Client.BidWithCapacityAsync(tender, 2, 10, idempotencyKey: "once");

        Assert.Equal(first.Entry, (await acme.Client.GetMyBidAsync(tender)).Entry);
        Assert.Equal(
            first.Entry,
            (await acme.Client.BidWithCapacityAsync(tender, 2, 10, idempotencyKey: "once")).Entry
        );
        await RefusedAsync(422, "idempotency_key_reused", () =>
            acme.Client.BidWithCapacityAsync(tender, 2, 11, idempotencyKey: "once")
        );
        (
            await _node.SendAsync("POST", $"/v1/rounds/{tender}/bids", acme.Key, """{"amount": 2, "capacity": 0}""")
        ).IsProblem(400, "bad_input", "must be above 0");
        (
            await _node.SendAsync("POST", $"/v1/rounds/{plain}/bids", acme.Key, """{"amount": 2, "capacity": 1}""")
        ).IsProblem(400, "bad_input", "choose the mechanism capacity");
    }

    [Fact]
    public async Task A_roster_past_the_limit_of_bidders_is_refused()
    {
        RosterLine[] roster =
        [
            .. Enumerable.Range(0, Limits.BiddersByCapacity + 1).Select(i => new RosterLine($"b{i}")),
        ];

        var reply = await _node.SendAsync(
            "POST",
            "/v1/rounds",
            TestNode.OperatorKey,
            Json(Tender() with { Roster = roster })
        );

        Assert.Equal("past_limit", (string?)reply.Json["code"]);
    }

    [Fact]
    public async Task With_no_script_a_sum_of_money_becomes_a_capacity_which_the_form_keeps()
    {
        var acme = await _node.NewBidderAsync("acme");
        var round = (
            await _node.Operator.CreateRoundAsync(Tender() with { Direction = Direction.Sale, Reserve = 1 })
        ).Id;
        using var visitor = await Visitor.SignInAsync(_node, acme.Key);

        (await visitor.PostAsync($"/rounds/{round}/bid", ("amount", "3"), ("spend", "2"))).Has(400, "buys none");
        await visitor.PostAsync($"/rounds/{round}/bid", ("amount", "3"), ("spend", "50"));

        var page = await visitor.GetAsync($"/rounds/{round}");
        page.Has(200, "owe at most <b>48.00</b>");
        Assert.Equal("16", page.Field("capacity"));
    }
}
