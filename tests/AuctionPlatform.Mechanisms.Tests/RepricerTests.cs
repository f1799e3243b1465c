namespace AuctionPlatform.Mechanisms.Tests;

public sealed class RepricerTests
{
    [Fact]
    public void The_totals_under_other_terms_are_those_of_settling_on_them()
    {
        var random = new Random(1);
        var partitions = new PartitionCache();
        var (compared, refused) = (0, 0);
        for (var i = 0; i < 400; i++)
        {
            var auction = Draw(random, Auctioneer.Mechanisms[i % Auctioneer.Mechanisms.Count]);
            var repricer = new Repricer(auction, partitions);
            for (var variant = 0; variant < 12; variant++)
            {
                var mechanism = random.Next(3) == 0 ? null : Auctioneer.Mechanisms[random.Next(7)];
                var reserve = random.Next(3) == 0 ? (Exact?)null : random.Next(8);
                int? winners = random.Next(2) == 0 ? null : random.Next(1, 5);
                var changed = auction with
                {
                    Mechanism = mechanism ?? auction.Mechanism,
                    Reserve = reserve ?? auction.Reserve,
                    MaxWinners = winners ?? auction.MaxWinners,
                };
                if (changed.Mechanism != "nash-personal")
                {
                    changed = changed with { Bids = [.. changed.Bids.Select(bid => bid with { Weights = null })] };
                }

                if (repricer.Under(mechanism, reserve, winners) is not { } totals)
                {
                    Assert.Throws<InvalidAuctionException>(() => Auctioneer.Settle(changed));
                    refused++;
                    continue;
                }

                var outcome = Auctioneer.Settle(changed);
                Assert.True((outcome.Revenue, outcome.Welfare) == (totals.Revenue, totals.Welfare), Make.Json(changed));
                compared++;
            }
        }

        Assert.InRange(refused, 100, compared / 4);
    }

    [Fact]
    public void A_partition_is_computed_once_for_all_reserves_and_all_auctions_of_the_same_weights()
    {
        var partitions = new PartitionCache();
        foreach (var lowest in (int[])[5, 6, 7])
        {
            var auction = new Auction(Make.Terms("ef1", [9, 7, 4, 3, 2]), Make.Bids(lowest, 8, 9, 10));
            var repricer = new Repricer(auction, partitions);
            for (var reserve = 0; reserve < 5; reserve++)
            {
                repricer.Under(null, reserve, 2);
                repricer.Under(null, reserve, 3);
            }
        }

        Assert.Equal(2, partitions.Computed);
    }

    // Few small weights, so that many auctions share their goods and differ in the other terms.
    private static Auction Draw(Random random, string mechanism)
    {
        var isPersonal = mechanism == "nash-personal";
        var isSale = isPersonal || random.Next(3) > 0;
        var (goods, bidders) = (random.Next(1, 6), random.Next(1, 7));
        var terms = Make.Terms(mechanism, Make.Uniform(random, goods, 1, 3)) with
        {
            Direction = isSale ? Direction.Sale : Direction.Procurement,
            Reserve = isSale ? random.Next(3) : 7,
        };
        var bids = Make.Profiles(PersonalTests.Rows(random, bidders, goods))
            .Select(profile => new Bid(
                profile.Key,
                random.Next(8),
                isSale && !isPersonal ? random.Next(1, 5) * 0.5m : (Exact?)null,
                isPersonal ? profile.Value : null
            ));
        var hasLimits = !isPersonal && random.Next(2) == 0;
        return new Auction(hasLimits ? Make.WithLimits(random, terms, bidders) : terms, [.. bids]);
    }
}
