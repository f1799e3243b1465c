using System.Numerics;

namespace AuctionPlatform.Mechanisms.Tests;

public sealed class PersonalTests
{
    [Fact]
    public void Nash_welfare_is_within_1_45_and_the_certificate_never_overstates()
    {
        var random = new Random(1);
        for (var i = 0; i < 3_000; i++)
        {
            var rows = Rows(random, random.Next(1, 6), random.Next(1, 9));
            var partition = Check(rows);

            BigInteger product = BruteForce.Product(partition.Bundles.Select(bundle => Make.Whole(bundle.Weight))),
                best = SubsetOracle.BestProduct(rows);
            var ratio = Make.Parts(partition.Certificate.NashRatio);
            Assert.True(
                product * BigInteger.Pow(10_000, rows.Length) >= best * BigInteger.Pow(ratio, rows.Length),
                Make.Json(rows)
            );
            Assert.True(best > 0 || ratio == 10_000, Make.Json(rows));
        }
    }

    [Fact]
    public void The_market_clears_on_larger_instances()
    {
        var random = new Random(2);
        for (var i = 0; i < 150; i++)
        {
            Check(Rows(random, random.Next(2, 30), random.Next(10, 120)));
        }
    }

    [Fact]
    public void Each_bidder_keeps_its_own_bundle_and_pays_the_reserve_whatever_the_amounts()
    {
        var terms = Make.Terms("nash-personal", [1, 1]) with { Reserve = 0.5m };
        Bid Left(int amount) => new("left", amount, Weights: new Dictionary<string, Exact> { ["g0"] = 4 });
        Bid Right(int amount) => new("right", amount, Weights: new Dictionary<string, Exact> { ["g1"] = 6 });

        Outcome first = Auctioneer.Settle(new Auction(terms, [Left(9), Right(1)])),
            second = Auctioneer.Settle(new Auction(terms, [Left(1), Right(9)]));

        Assert.Equal(
            ["left g0 2", "right g1 3"],
            first.Awards.Select(award => $"{award.Bidder} {award.Goods.Single()} {award.Payment}")
        );
        Assert.Equal(
            ["right g1 3", "left g0 2"],
            second.Awards.Select(award => $"{award.Bidder} {award.Goods.Single()} {award.Payment}")
        );
        Assert.Equal(42, first.Welfare);
        Assert.Equal(new Certificate(true, true, null, null, null, 1, null, null), first.Certificate);
    }

    [Fact]
    public void Settling_equals_partitioning_and_pricing_in_any_order_of_bids_and_weights()
    {
        var random = new Random(3);
        for (var i = 0; i < 200; i++)
        {
            var rows = Rows(random, random.Next(1, 6), 9);
            var terms = Make.Terms("nash-personal", new long[9]) with { Reserve = 1 };
            Bid[] bids =
            [
                .. Make.Profiles(rows)
                    .Reverse()
                    .Select(pair => new Bid(pair.Key, random.Next(1, 5), Weights: pair.Value.Reverse().ToDictionary())),
            ];

            var priced = Auctioneer.Price(terms, 1, Auctioneer.PartitionPersonal(terms, 1, Make.Profiles(rows)), bids);

            Assert.Equal(Make.Json(priced), Make.Json(Auctioneer.Settle(new Auction(terms, bids))));
        }
    }

    internal static long[][] Rows(Random random, int bidders, int goods)
    {
        var (family, common) = (random.Next(5), Make.Weights(random, goods));
        return
        [
            .. Enumerable
                .Range(1, bidders)
                .Select(bidder =>
                    family switch
                    {
                        0 => [.. common.Select(weight => weight * bidder)],
                        1 => [.. common.Select(weight => weight + random.Next(3))],
                        2 => [.. common.Select(weight => random.Next(3) == 0 ? weight : 0)],
                        _ => Make.Weights(random, goods),
                    }
                ),
        ];
    }

    private static Partition Check(long[][] rows)
    {
        var partition = Auctioneer.PartitionPersonal(
            Make.Terms("nash-personal", new long[rows[0].Length]),
            1,
            Make.Profiles(rows)
        );
        int[][] bundles = [.. partition.Bundles.Select(bundle => bundle.Goods.Select(Make.Place).ToArray())];
        long Value(int bidder, int[] bundle) => bundle.Sum(good => rows[bidder][good]);
        bool Fair(Func<int[], Func<int, bool>, bool> goods) =>
            Enumerable
                .Range(0, rows.Length)
                .All(bidder =>
                    bundles.All(other =>
                        other.Length == 0
                        || goods(other, good =>
                            Value(bidder, bundles[bidder]) >= Value(bidder, other) - rows[bidder][good]
                        )
                    )
                );

        Assert.Equal(Enumerable.Range(0, rows[0].Length), bundles.SelectMany(bundle => bundle).Order());
        Assert.Equal(
            bundles.Select((bundle, bidder) => (Exact)Value(bidder, bundle)),
            partition.Bundles.Select(bundle => bundle.Weight)
        );
        Assert.Equal(
            (Fair(Enumerable.Any), Fair(Enumerable.All)),
            (partition.Certificate.Ef1, partition.Certificate.Efx)
        );
        Assert.True(
            partition.Certificate.NashRatio * 1.45m >= 1 && partition.Certificate.NashRatio <= 1,
            Make.Json(rows)
        );
        Assert.True(partition.Certificate.Ef1 || rows.Any(row => row.Sum() > 100_000), Make.Json(rows));
        Assert.Empty(partition.Warnings);
        return partition;
    }
}
