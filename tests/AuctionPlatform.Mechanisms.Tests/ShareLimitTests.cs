using System.Numerics;

namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>What <c>maxWinners</c> and <c>maxWeight</c> do to a partition. Their prices are in PaymentTests.</summary>
public sealed class ShareLimitTests
{
    [Fact]
    public void The_goods_are_split_as_they_would_be_among_the_winners_alone()
    {
        foreach (var (terms, weights, bidders) in Draw(seed: 1, 600))
        {
            var winners = Math.Min(bidders, terms.MaxWinners ?? bidders);

            var partition = Auctioneer.Partition(terms with { MaxWeight = null }, 1, bidders);

            Assert.Equal(Make.Json(Make.Partition(terms.Mechanism, weights, winners)), Make.Json(partition));
        }
    }

    [Fact]
    public void A_partition_that_fits_stands_and_otherwise_each_good_goes_to_the_lightest_bundle_if_it_fits()
    {
        var (stood, dealtWhole, dealtInPart) = (0, 0, 0);
        foreach (var (terms, weights, bidders) in Draw(seed: 2, 2_000).Where(drawn => drawn.Terms.MaxWeight > 0))
        {
            var own = Auctioneer.Partition(terms with { MaxWeight = null }, 1, bidders);
            var partition = Auctioneer.Partition(terms, 1, bidders);
            if (own.Bundles.All(bundle => bundle.Weight <= terms.MaxWeight))
            {
                Assert.Equal(Make.Json(own), Make.Json(partition));
                stood++;
                continue;
            }

            var (bundles, left) = Deal(weights, own.Bundles.Count, terms.MaxWeight!.Value);
            Assert.Equal(bundles, partition.Bundles.Select(bundle => bundle.Goods.Select(Make.Place).ToArray()));
            Assert.Equal(left, partition.Unallocated(terms).Select(Make.Place));
            Assert.Equal(left.Length == 0 ? 1 : 2, partition.Warnings.Count);
            dealtWhole += left.Length == 0 ? 1 : 0;
            dealtInPart += left.Length == 0 ? 0 : 1;
        }

        Assert.All([stood, dealtWhole, dealtInPart], cases => Assert.InRange(cases, 20, 2_000));
    }

    [Fact]
    public void Winners_are_EF1_where_the_mechanism_promises_it_and_no_certificate_overstates()
    {
        foreach (var (terms, weights, bidders) in Draw(seed: 3, 1_500))
        {
            var partition = Auctioneer.Partition(terms, 1, bidders);
            var proof = partition.Certificate;
            long[][] bundles =
            [
                .. partition.Bundles.Select(bundle => bundle.Goods.Select(good => weights[Make.Place(good)]).ToArray()),
            ];
            long[] loads = [.. bundles.Select(bundle => bundle.Sum())];
            var truth = new BruteForce([.. bundles.SelectMany(bundle => bundle)], bundles.Length);
            void Require(bool holds, string rule) =>
                Assert.True(holds, $"{rule}: {bidders} bidders, {Make.Json(terms)} gave {Make.Json(partition)}");

            Require(proof.Ef1 == BruteForce.IsEf1(bundles) && proof.Efx == BruteForce.IsEfx(bundles), "ef1 and efx");
            Require(proof.Ef1 || terms.Mechanism is not ("round-robin" or "ef1" or "efx"), "the promise of EF1");
            Require(proof.MaximinLower <= truth.Share && truth.Share <= proof.MaximinUpper, "bounds on the share");
            Require(proof.MmsRatio * truth.Share <= loads[^1], "mmsRatio");
            Require(
                BigInteger.Pow(Make.Parts(proof.NashRatio), loads.Length) * truth.BestProduct
                    <= BigInteger.Pow(10_000, loads.Length) * BruteForce.Product(loads),
                "nashRatio"
            );
            Require(proof.WelfareRatio is null || proof.WelfareRatio <= truth.WorstShare(loads), "welfareRatio");
            Require(proof.EpsilonMet is null || partition.Unallocated(terms).Count == 0, "epsilonMet");
        }
    }

    [Fact]
    public void With_one_winner_it_is_the_second_price_auction()
    {
        var random = new Random(4);
        foreach (var (drawn, weights, bidders) in Draw(seed: 4, 600))
        {
            var isSale = random.Next(2) == 0;
            long reserve = isSale ? random.Next(4) : random.Next(5, 9);
            var terms = drawn with
            {
                MaxWinners = 1,
                MaxWeight = null,
                Reserve = reserve,
                Direction = isSale ? Direction.Sale : Direction.Procurement,
            };
            var amounts = Make.Uniform(random, bidders, 0, 8);
            var standing = amounts.Index().Where(bid => isSale ? bid.Item >= reserve : bid.Item <= reserve);
            var ranked = standing.OrderBy(bid => isSale ? -bid.Item : bid.Item).ToList();
            var price = ranked.Count > 1 ? ranked[1].Item : reserve;

            var outcome = Auctioneer.Settle(new Auction(terms, Make.Bids(amounts.Select(amount => (Exact)amount))));

            Assert.Equal(
                ranked.Select(
                    (bid, place) =>
                        place == 0 ? ($"b{bid.Index}", weights.Length, price * weights.Sum()) : ($"b{bid.Index}", 0, 0)
                ),
                outcome.Awards.Select(award => (award.Bidder, award.Goods.Count, Make.Whole(award.Payment)))
            );
        }
    }

    [Theory]
    [InlineData("ef1", 0, null, "maxWinners is 0, but must be above 0")]
    [InlineData("ef1", -2, null, "maxWinners is -2, but must be above 0")]
    [InlineData("ef1", null, "0", "maxWeight is 0, but must be above 0")]
    [InlineData("ef1", null, "1000000000000000", "below the limit of 10^15")]
    [InlineData("nash-personal", 2, null, "maxWinners cannot be used with nash-personal")]
    [InlineData("nash-personal", null, "2", "maxWeight cannot be used with nash-personal")]
    public void A_limit_that_cannot_hold_is_refused(string mechanism, int? winners, string? weight, string reason)
    {
        var terms = Make.Terms(mechanism, [1]) with
        {
            MaxWinners = winners,
            MaxWeight = weight is null ? (Exact?)null : Exact.Parse(weight),
        };

        var refusal = Assert.Throws<InvalidAuctionException>(() => Auctioneer.Settle(new Auction(terms, [])));

        Assert.Contains(reason, refusal.Message);
    }

    [Theory]
    [InlineData("g0 g1", 4, "more than maxWeight")]
    [InlineData("g1", 1, "in no bundle")]
    public void A_bundle_past_the_limit_or_a_good_left_out_that_fits_is_never_priced(
        string goods,
        int weight,
        string breach
    )
    {
        var terms = Make.Terms("ef1", [3, 1, 2]) with { MaxWeight = 3 };
        var forged = Auctioneer.Partition(terms, 1, 1) with { Bundles = [new Bundle(goods.Split(' '), weight)] };

        var fault = Assert.Throws<InvalidOperationException>(() => Auctioneer.Price(terms, 1, forged, Make.Bids(2)));

        Assert.Contains(breach, fault.Message);
    }

    /// <summary>The rule of <c>maxWeight</c>, word for word.</summary>
    private static (int[][] Bundles, int[] Unallocated) Deal(long[] weights, int winners, Exact limit)
    {
        List<int>[] bundles = [.. Enumerable.Range(0, winners).Select(_ => new List<int>())];
        List<int> unallocated = [];
        long Load(List<int> bundle) => bundle.Sum(good => weights[good]);
        foreach (var good in Enumerable.Range(0, weights.Length).OrderByDescending(good => weights[good]))
        {
            var lightest = bundles.MinBy(Load)!;
            (Load(lightest) + weights[good] <= limit ? lightest : unallocated).Add(good);
        }

        return (
            [.. bundles.OrderByDescending(Load).Select(bundle => bundle.Order().ToArray())],
            [.. unallocated.Order()]
        );
    }

    private static IEnumerable<(Terms Terms, long[] Weights, int Bidders)> Draw(int seed, int count)
    {
        var random = new Random(seed);
        for (var i = 0; i < count; i++)
        {
            var weights = Make.Weights(random, random.Next(1, 9));
            var terms = Make.Terms(Make.CommonMechanisms[i % 6], weights);
            var bidders = random.Next(1, 6);
            yield return (Make.WithLimits(random, terms, bidders), weights, bidders);
        }
    }
}
