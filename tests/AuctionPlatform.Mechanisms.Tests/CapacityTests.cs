using System.Text;
using static AuctionPlatform.Mechanisms.Tests.CapacityOracle;
using static AuctionPlatform.Mechanisms.Tests.Integral;

namespace AuctionPlatform.Mechanisms.Tests;

public sealed class CapacityTests
{
    private static readonly Case[] Cases =
    [
        .. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "capacity.jsonl"))
            .Select(line => AuctionJson.Read<Case>(Encoding.UTF8.GetBytes(line))),
    ];

    // Rule 4 takes goods away in about one tight auction of 6,000. It does with each of these seeds.
    private static readonly int[] SeedsNeedingRuleFour =
    [
        112,
        2035,
        23563,
        26019,
        29964,
        31528,
        33074,
        44923,
        47016,
        47797,
    ];

    private static readonly Auction[] NeedingRuleFour =
    [
        .. SeedsNeedingRuleFour.SelectMany(TightAuctions),
        // In these it also costs the last winner EF1.
        Sale([8, 9, 9, 6, 3, 5, 9], capacities: [3, 30, 8, 20]),
        Sale([4, 5, 3, 11, 5, 3], capacities: [21, 9, 12, 14]),
    ];

    public static TheoryData<int> CaseNumbers => [.. Enumerable.Range(0, Cases.Length)];

    [Theory]
    [MemberData(nameof(CaseNumbers))]
    public void A_worked_case_gives_its_awards_exactly(int number)
    {
        var worked = Cases[number];

        var outcome = Auctioneer.Settle(worked.Auction);

        var awards = outcome.Awards.Select(award => new Expected(award.Bidder, award.Goods, award.Payment));
        Assert.Equal(Make.Json(worked.Awards), Make.Json(awards));
        Assert.Equal(worked.Unallocated, outcome.Unallocated);
    }

    [Fact]
    public void The_bundles_are_those_of_the_four_rules_and_nobody_is_over_capacity()
    {
        foreach (var auction in Draws(1_500))
        {
            var oracle = new CapacityOracle(auction);
            var ranking = Ranking(auction);
            var bundles = oracle.Allocate(ranking);

            var outcome = Auctioneer.Settle(auction);

            Assert.Equal(bundles.Count, outcome.WinnersUnder(auction));
            Assert.Equal(ranking, outcome.Awards.Select(award => Make.Place(award.Bidder)));
            foreach (var (bidder, award) in ranking.Zip(outcome.Awards))
            {
                Assert.Equal(bundles.GetValueOrDefault(bidder, []).Order(), award.Goods.Select(Make.Place));
                Assert.True(Of(award.Weight) <= oracle.CapacityOf(bidder), Make.Json(auction));
            }
        }
    }

    [Fact]
    public void Each_payment_is_the_integral_of_the_weights_that_worse_amounts_would_get()
    {
        foreach (var auction in Draws(150))
        {
            foreach (var award in Auctioneer.Settle(auction).Awards)
            {
                var bidder = Make.Place(award.Bidder);
                var due = Payment(auction, bidder, changed => WeightByOracle(changed, bidder, trims: true));
                Assert.True(due == Of(award.Payment), $"{award.Bidder} is due {due} in {Make.Json(auction)}");
            }
        }
    }

    [Fact]
    public void No_bidder_gains_by_another_amount() =>
        Assert.DoesNotContain(Draws(100), auction => SomeoneGains(auction, ByLibrary));

    [Fact]
    public void Without_rule_4_a_bidder_gains_by_another_amount()
    {
        static (decimal, decimal) Untrimmed(Auction auction, int bidder)
        {
            decimal WeightIn(Auction changed) => WeightByOracle(changed, bidder, trims: false);
            return (WeightIn(auction), Payment(auction, bidder, WeightIn));
        }

        Assert.Contains(NeedingRuleFour, auction => SomeoneGains(auction, Untrimmed));
    }

    [Fact]
    public void The_certificate_says_exactly_whether_there_is_envy_within_capacities()
    {
        var seen = new HashSet<(bool, bool)>();
        foreach (var auction in Draws(1_500))
        {
            var oracle = new CapacityOracle(auction);
            var bundles = oracle.Allocate(Ranking(auction));
            var ef1 = !oracle.HasEnvy(bundles, Enumerable.Max);
            var efx = !oracle.HasEnvy(bundles, Enumerable.Min);

            var outcome = Auctioneer.Settle(auction);

            Assert.Equal(new Certificate(ef1, efx, null, null, null, null, null, null), outcome.Certificate);
            Assert.True(ef1 || outcome.Warnings.Any(IsAboutTrimming), Make.Json(auction));
            seen.Add((ef1, efx));
        }

        Assert.Equal(3, seen.Count);
    }

    [Fact]
    public void With_no_capacities_and_maxWinners_given_the_weights_and_payments_are_those_of_efx()
    {
        var random = new Random(2);
        for (var i = 0; i < 500; i++)
        {
            var efx = Draw(random, "efx") with { MaxWinners = random.Next(1, 8), MaxWeight = null };

            Assert.Equal(
                Auctioneer.Settle(efx).Awards.Select(award => (award.Weight, award.Payment)),
                Auctioneer
                    .Settle(efx with { Mechanism = "capacity" })
                    .Awards.Select(award => (award.Weight, award.Payment))
            );
        }
    }

    [Theory]
    [InlineData("0.001")]
    [InlineData("1234567890123.000000000001")]
    public void The_bundles_are_the_same_in_any_unit_of_weight(string unit)
    {
        var factor = Exact.Parse(unit);
        foreach (var auction in Draws(50))
        {
            var scaled = auction with
            {
                MaxWeight = auction.MaxWeight * factor,
                Goods = [.. auction.Goods.Select(good => good with { Weight = good.Weight * factor })],
                Bids = [.. auction.Bids.Select(bid => bid with { Capacity = bid.Capacity * factor })],
            };

            Assert.Equal(
                Auctioneer
                    .Settle(auction)
                    .Awards.Select(award => (string.Join(' ', award.Goods), award.Payment * factor)),
                Auctioneer.Settle(scaled).Awards.Select(award => (string.Join(' ', award.Goods), award.Payment))
            );
        }
    }

    [Fact]
    public void A_partition_that_the_ranking_does_not_give_is_not_priced()
    {
        var auction = Cases[0].Auction;
        RankedBidder[] reversed =
        [
            .. auction.Bids.Select((bid, place) => new RankedBidder(bid.Bidder, place, bid.Capacity)).Reverse(),
        ];
        var partition = Capacities.Partition(auction, 1, reversed);

        Assert.Throws<InvalidOperationException>(() => Auctioneer.Price(auction, 1, partition, auction.Bids));
    }

    [Fact]
    public void The_limit_of_bidders_settles_and_one_more_is_refused()
    {
        var terms = Make.Terms("capacity", Make.Uniform(new Random(3), 2_000, 1, 9));
        Bid[] bids =
        [
            .. Enumerable.Range(0, Limits.BiddersByCapacity + 1).Select(i => new Bid($"b{i}", i) { Capacity = 20 }),
        ];

        var outcome = Auctioneer.Settle(new Auction(terms, bids[1..]));
        var refusal = Assert.Throws<InvalidAuctionException>(() => Auctioneer.Settle(new Auction(terms, bids)));

        Assert.InRange(outcome.WinnersUnder(terms), 400, 600);
        Assert.True(refusal.PastLimit);
        Assert.Contains("past the limit of 1,000", refusal.Message);
    }

    [Theory]
    [InlineData("ef1", 5, "cannot be used with ef1; choose the mechanism capacity")]
    [InlineData("positions", 5, "choose the mechanism capacity")]
    [InlineData("capacity", 0, "must be above 0")]
    [InlineData("capacity", -1, "must be above 0")]
    public void A_capacity_that_cannot_count_is_refused(string mechanism, int capacity, string cause)
    {
        var auction = new Auction(Make.Terms(mechanism, [1]), [new Bid("acme", 1) { Capacity = capacity }]);

        Assert.Contains(cause, Assert.Throws<InvalidAuctionException>(() => Auctioneer.Settle(auction)).Message);
    }

    [Fact]
    public void A_comparison_counts_those_whom_another_mechanism_puts_over_capacity()
    {
        var outcome = Auctioneer.SettleToCompare(Cases[0].Auction with { Mechanism = "ef1", MaxWinners = 1 });

        Assert.Equal((28, 10), (outcome.Awards[0].Weight, outcome.Awards[0].Capacity!.Value));
        Assert.Contains("puts 1 of the bidders over", Assert.Single(outcome.Warnings));
    }

    private static IEnumerable<Auction> Draws(int count)
    {
        var random = new Random(1);
        return Enumerable.Range(0, count).Select(_ => Draw(random, "capacity")).Concat(NeedingRuleFour);
    }

    /// <summary>Large goods and tight capacities. It comes a second time with its last winner bidding best.</summary>
    private static Auction[] TightAuctions(int seed)
    {
        var random = new Random(seed);
        var drawn = Draw(random, "capacity");
        var weights = Make.Uniform(random, random.Next(3, 8), 5, 20);
        var most = (int)weights.Sum() * 2 / 3;
        var auction = drawn with
        {
            MaxWeight = null,
            Goods = Make.Terms("capacity", weights).Goods,
            Bids = [.. drawn.Bids.Select(bid => bid with { Capacity = random.Next(5, most) })],
        };
        var ranking = Ranking(auction);
        var lastWinner = ranking[new CapacityOracle(auction).Allocate(ranking).Count - 1];
        return [auction, With(auction, lastWinner, auction.Direction == Direction.Sale ? Most : 0)];
    }

    private static Auction Sale(long[] weights, int[] capacities) =>
        new(
            Make.Terms("capacity", weights) with
            {
                Reserve = 0,
            },
            [.. capacities.Select((capacity, rank) => new Bid($"b{rank}", Most - rank) { Capacity = capacity })]
        );

    private static bool IsAboutTrimming(string warning) => warning.Contains("gave back", StringComparison.Ordinal);

    private static decimal WeightByOracle(Auction auction, int bidder, bool trims)
    {
        var oracle = new CapacityOracle(auction, trims);
        return oracle.Weight(oracle.Allocate(Ranking(auction)).GetValueOrDefault(bidder, []));
    }

    private sealed record Case(Auction Auction, IReadOnlyList<Expected> Awards, IReadOnlyList<string> Unallocated);

    private sealed record Expected(string Bidder, IReadOnlyList<string> Goods, Exact? Payment);
}
