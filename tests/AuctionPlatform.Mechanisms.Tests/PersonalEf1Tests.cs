using AuctionPlatform.Mechanisms.Version1;

namespace AuctionPlatform.Mechanisms.Tests;

public sealed class PersonalEf1Tests
{
    [Fact]
    public void The_allocation_is_EF1_and_has_at_least_one_mth_of_the_best_EF1_welfare()
    {
        var random = new Random(1);
        for (var i = 0; i < 800; i++)
        {
            var rows = PersonalTests.Rows(random, random.Next(1, 5), random.Next(1, 7));
            var amounts = Make.Uniform(random, rows.Length, 0, i % 2 == 0 ? 3 : 1_000);
            long Welfare(int[] owners) => owners.Select((owner, good) => amounts[owner] * rows[owner][good]).Sum();
            var best = Allocations(rows.Length, rows[0].Length).Where(owners => IsEf1(rows, owners)).Max(Welfare);

            var outcome = Settle(rows, amounts.Select(amount => (Exact)amount));

            var instance = Make.Json(new { rows, amounts });
            Assert.True(IsEf1(rows, Owners(outcome)) && outcome.Certificate.Ef1, instance);
            Assert.True(outcome.Welfare == Welfare(Owners(outcome)), instance);
            Assert.True(outcome.Welfare * rows[0].Length >= best, instance);
            Assert.True(outcome.Welfare >= BestMatchingValue(Values(rows, amounts)), instance);
        }
    }

    [Fact]
    public void It_stays_EF1_among_many_bidders_and_with_the_widest_numbers()
    {
        var random = new Random(2);
        for (var i = 0; i < 60; i++)
        {
            var rows = PersonalTests.Rows(random, random.Next(2, 25), random.Next(1, 90));
            var crumb = i % 2 == 0 ? Exact.Zero : Exact.Parse("0.00000000000000000001");
            var amounts = Make.Uniform(random, rows.Length, 0, 9_999_999).Select(amount => amount + crumb);

            Assert.True(IsEf1(rows, Owners(Settle(rows, amounts))), Make.Json(rows));
        }
    }

    [Fact]
    public void The_matching_is_one_of_the_greatest_value()
    {
        var random = new Random(3);
        for (var i = 0; i < 2_000; i++)
        {
            var rows = PersonalTests.Rows(random, random.Next(1, 8), random.Next(1, 8));
            var goods = rows[0].Length;
            var table = new Valuations<long>(
                goods,
                [.. Enumerable.Range(0, rows.Length + 1).Select(bidder => bidder * goods)],
                [.. rows.SelectMany(_ => Enumerable.Range(0, goods))],
                [.. Enumerable.Repeat(1L, rows.Length * goods)]
            );
            long[] values = [.. rows.SelectMany(row => row)];

            var matched = new BestMatching<long, long>(table, values, default).Find();

            Assert.Distinct(matched.Select(entry => table.GoodOf[entry]));
            Assert.Distinct(matched.Select(entry => table.BidderOf[entry]));
            Assert.Equal(BestMatchingValue(rows), matched.Sum(entry => values[entry]));
        }
    }

    [Fact]
    public void A_false_bid_can_pay_so_the_outcome_warns_and_each_unit_costs_the_reserve()
    {
        long[][] rows =
        [
            [10, 1],
            [10, 1],
        ];

        var honest = Settle(rows, [2, 3], reserve: 1);
        var inflated = Settle(rows, [9, 3], reserve: 1);

        Assert.Equal([1, 0], Owners(honest));
        Assert.Equal([0, 1], Owners(inflated));
        Assert.All(inflated.Awards, award => Assert.Equal(award.Weight, award.Payment));
        Assert.Contains("not truthful", Assert.Single(honest.Warnings));
    }

    [Fact]
    public void Only_settling_at_once_takes_it()
    {
        var terms = Make.Terms("ef1-personal", [1]);
        Action[] others =
        [
            () => Validation.Check(terms, Limits.GoodsPerRound),
            () => Auctioneer.Partition(terms, 1, 0),
            () =>
                Auctioneer.PartitionPersonal(
                    terms,
                    1,
                    Make.Profiles([
                        [1],
                    ])
                ),
            () => Auctioneer.CurrentVersion(terms.Mechanism),
        ];

        Assert.All(others, use => Assert.Contains("not truthful", Assert.Throws<InvalidAuctionException>(use).Message));
        Assert.Equal(["g0"], Auctioneer.Settle(new Auction(terms, [])).Unallocated);
    }

    private static Outcome Settle(long[][] rows, IEnumerable<Exact> amounts, int reserve = 0)
    {
        var terms = Make.Terms("ef1-personal", new long[rows[0].Length]) with { Reserve = reserve };
        var bids = Make.Profiles(rows)
            .Zip(amounts, (profile, amount) => new Bid(profile.Key, amount, null, profile.Value));
        var outcome = Auctioneer.Settle(new Auction(terms, [.. bids]));
        var awarded = outcome.Awards.SelectMany(award => award.Goods).Select(Make.Place);
        Assert.Equal(Enumerable.Range(0, rows[0].Length), awarded.Order());
        return outcome;
    }

    private static int[] Owners(Outcome outcome) =>
        [
            .. from award in outcome.Awards
            from good in award.Goods
            orderby Make.Place(good)
            select Make.Place(award.Bidder),
        ];

    private static long[][] Values(long[][] rows, long[] amounts) =>
        [.. rows.Zip(amounts, (row, amount) => Array.ConvertAll(row, weight => weight * amount))];

    private static bool IsEf1(long[][] rows, int[] owners) =>
        rows.Index()
            .All(bidder =>
            {
                var bundles = bidder.Item.Index().ToLookup(good => owners[good.Index], good => good.Item);
                return bundles.All(other => other.Sum() - other.Max() <= bundles[bidder.Index].Sum());
            });

    private static IEnumerable<int[]> Allocations(int bidders, int goods) =>
        goods == 0
            ?
            [
                [],
            ]
            : Allocations(bidders, goods - 1)
                .SelectMany(owners => Enumerable.Range(0, bidders).Select(int[] (owner) => [.. owners, owner]));

    /// <summary>By trying, for each bidder in turn, every set of goods that those before it may have taken.</summary>
    private static long BestMatchingValue(long[][] values)
    {
        var best = new long[1 << values[0].Length];
        foreach (var row in values)
        {
            for (var taken = best.Length - 1; taken > 0; taken--)
            {
                foreach (var good in Enumerable.Range(0, row.Length).Where(good => (taken >> good) % 2 == 1))
                {
                    best[taken] = Math.Max(best[taken], best[taken - (1 << good)] + row[good]);
                }
            }
        }

        return best[^1];
    }
}
