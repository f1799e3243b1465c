namespace AuctionPlatform.Mechanisms.Tests;

public sealed class PaymentTests
{
    // Amounts are whole and qualities are powers of two, so every change of rank falls on a multiple of a quarter.
    private const int TopAmount = 6;
    private static readonly Exact Quarter = 0.25m;
    private static readonly Exact Eighth = 0.125m;
    private static readonly Exact?[] Qualities = [null, 1, 2, 0.5m];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_payment_equals_the_integral_of_Myersons_lemma(bool withLimits)
    {
        foreach (var (auction, bidder) in Auctions(seed: 1, 600, withLimits))
        {
            var bid = auction.Bids[bidder];
            var sale = auction.Direction == Direction.Sale;
            Exact area = 0;
            for (var from = sale ? 0 : bid.Amount; from < (sale ? bid.Amount : TopAmount); from += Quarter)
            {
                area += Quarter * Result(auction, bidder, from + Eighth).Units;
            }

            var (units, payment) = Result(auction, bidder, bid.Amount);
            Assert.True(payment == (bid.Amount * units) + (sale ? -area : area), Make.Json(auction));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_bidder_gains_by_another_bid_or_loses_by_taking_part(bool withLimits)
    {
        foreach (var (auction, bidder) in Auctions(seed: 2, 400, withLimits))
        {
            var truth = auction.Bids[bidder].Amount;
            Exact Utility(Exact amount)
            {
                var (units, payment) = Result(auction, bidder, amount);
                return ((truth * units) - payment) * (auction.Direction == Direction.Sale ? 1 : -1);
            }

            var honest = Utility(truth);
            Assert.True(honest >= 0, Make.Json(auction));
            for (Exact lie = 0; lie <= 4 * TopAmount; lie += lie < TopAmount ? Eighth : 1)
            {
                Assert.True(Utility(lie) <= honest, $"{lie} pays off in {Make.Json(auction)}");
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Changing_the_bids_changes_no_bundle_certificate_or_warning(bool withLimits)
    {
        var random = new Random(3);
        for (var i = 0; i < 300; i++)
        {
            var terms = Make.Terms(Make.CommonMechanisms[i % 6], Make.Weights(random, random.Next(1, 30)));
            var n = random.Next(1, 12);
            terms = withLimits ? Make.WithLimits(random, terms, n) : terms;
            string Public()
            {
                var outcome = Auctioneer.Settle(
                    new Auction(terms, Make.Bids(Make.Weights(random, n).Select(amount => (Exact)amount)))
                );
                return Make.Json(
                    new
                    {
                        Bundles = outcome.Awards.Select(award => award.Goods),
                        outcome.Unallocated,
                        outcome.Certificate,
                        outcome.Warnings,
                    }
                );
            }

            Assert.Equal(Public(), Public());
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Settling_equals_partitioning_and_pricing_and_the_totals_add_up(bool withLimits)
    {
        var auctions = Auctions(seed: 4, 600, withLimits);
        foreach ((var auction, _) in auctions.Where(drawn => drawn.Auction.Mechanism != "nash-personal"))
        {
            Bid[] standing = [.. auction.Bids.Where(bid => Auctioneer.MissesReserve(auction, bid.Amount) is null)];
            Outcome settled = Auctioneer.Settle(auction),
                priced = Auctioneer.Price(auction, 1, Auctioneer.Partition(auction, 1, standing.Length), standing);

            Exact Worth(Bid bid) =>
                auction.Direction == Direction.Sale
                    ? (bid.Quality ?? 1) * bid.Amount
                    : auction.Reserve!.Value - bid.Amount;
            Assert.Equal(Make.Json(priced), Make.Json(settled with { Rejected = [] }));
            Assert.Equal(
                auction.Bids.Except(standing).Select(bid => bid.Bidder),
                settled.Rejected.Select(rejection => rejection.Bidder)
            );
            Assert.Equal(
                standing.OrderByDescending(Worth).Select(bid => bid.Bidder),
                settled.Awards.Select(award => award.Bidder)
            );
            var values = standing
                .OrderByDescending(Worth)
                .Zip(settled.Awards, (bid, award) => Worth(bid) * award.Weight);
            Assert.Equal(values.Aggregate(Exact.Zero, (sum, value) => sum + value), settled.Welfare);
            Assert.Equal(
                settled.Awards.Aggregate(Exact.Zero, (sum, award) => sum + award.Payment!.Value),
                settled.Revenue
            );
        }
    }

    [Theory]
    [InlineData(Direction.Sale, "1.239", 2, "1.23")]
    [InlineData(Direction.Sale, "1.239", 0, "1")]
    [InlineData(Direction.Sale, "0.009", 2, "0.00")]
    [InlineData(Direction.Sale, "4", 3, "4.000")]
    [InlineData(Direction.Procurement, "1.231", 2, "1.24")]
    [InlineData(Direction.Procurement, "1.2", 2, "1.20")]
    [InlineData(Direction.Procurement, "99999999.99999999999999999999", 1, "100000000.0")]
    public void A_charge_is_rounded_in_the_bidders_favour(
        Direction direction,
        string payment,
        int decimals,
        string charge
    )
    {
        var terms = Make.Terms("ef1", [1]) with
        {
            Direction = direction,
            Reserve = Exact.Parse(payment),
            Decimals = decimals,
        };

        var award = Assert.Single(Auctioneer.Settle(new Auction(terms, Make.Bids(terms.Reserve!.Value))).Awards);

        Assert.Equal((payment, charge), ($"{award.Payment}", award.Charge));
    }

    [Fact]
    public void With_no_standing_bid_every_good_is_unallocated_and_the_reason_quotes_both_figures()
    {
        var outcome = Auctioneer.Settle(
            new Auction(Make.Terms("mms", [2, 1]) with { Reserve = 2.5m }, Make.Bids(2.499m))
        );

        Assert.Empty(outcome.Awards);
        Assert.Equal(["g0", "g1"], outcome.Unallocated);
        Assert.Equal(
            new Rejection("b0", "The amount 2.499 is below the reserve of 2.5."),
            Assert.Single(outcome.Rejected)
        );
    }

    [Theory]
    [InlineData("g0 g1|g1", 4, 1, "in two bundles")]
    [InlineData("g0|g9", 3, 1, "unknown")]
    [InlineData("g0|", 3, 0, "in no bundle")]
    [InlineData("g0|g1", 5, 1, "not that of its goods")]
    [InlineData("g1|g0", 1, 3, "heaviest first")]
    [InlineData("g0 g1", 4, 0, "differ in number")]
    public void A_partition_that_does_not_fit_the_terms_is_never_priced(
        string goods,
        int first,
        int second,
        string breach
    )
    {
        var terms = Make.Terms("ef1", [3, 1]);
        Bundle[] bundles =
        [
            .. goods
                .Split('|')
                .Zip([first, second], (ids, weight) =>
                    new Bundle(ids.Split(' ', StringSplitOptions.RemoveEmptyEntries), weight)
                ),
        ];
        var forged = Auctioneer.Partition(terms, 1, 2) with { Bundles = bundles };

        Assert.Contains(
            breach,
            Assert.Throws<InvalidOperationException>(() => Auctioneer.Price(terms, 1, forged, Make.Bids(2, 1))).Message
        );
    }

    /// <summary>The quality times the weight that a bidder gets for an amount, and its payment.</summary>
    private static (Exact Units, Exact Payment) Result(Auction auction, int bidder, Exact amount)
    {
        var bid = auction.Bids[bidder] with { Amount = amount };
        var outcome = Auctioneer.Settle(
            auction with
            {
                Bids = [.. auction.Bids.Select((other, i) => i == bidder ? bid : other)],
            }
        );
        return outcome.Awards.FirstOrDefault(award => award.Bidder == bid.Bidder) is { } award
            ? ((bid.Quality ?? 1) * award.Weight, award.Payment!.Value)
            : (0, 0);
    }

    private static IEnumerable<(Auction Auction, int Bidder)> Auctions(int seed, int count, bool withLimits)
    {
        var random = new Random(seed);
        for (var i = 0; i < count; i++)
        {
            bool sale = random.Next(3) > 0,
                personal = sale && random.Next(7) == 0;
            int goods = random.Next(1, 8),
                n = random.Next(1, 6);
            var weights = Make.Weights(random, goods).Select(weight => weight * (Exact)0.01m);
            var terms = Make.Terms(personal ? "nash-personal" : Make.CommonMechanisms[i % 6], weights) with
            {
                Direction = sale ? Direction.Sale : Direction.Procurement,
                Reserve =
                    sale && random.Next(2) == 0 ? (Exact?)null : random.Next(sale ? 0 : 3, sale ? 4 : TopAmount + 1),
            };
            Bid[] bids =
            [
                .. Make.Profiles(PersonalTests.Rows(random, n, goods))
                    .Select(profile => new Bid(
                        profile.Key,
                        random.Next(TopAmount + 1),
                        sale && !personal ? Qualities[random.Next(4)] : null,
                        personal ? profile.Value : null
                    )),
            ];
            terms = withLimits && !personal ? Make.WithLimits(random, terms, n) : terms;
            yield return (new Auction(terms, bids), random.Next(n));
        }
    }
}
