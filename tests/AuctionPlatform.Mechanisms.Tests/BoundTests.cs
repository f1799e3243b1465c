using System.Numerics;
using AuctionPlatform.Mechanisms.Version1;

namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>Small instances are searched whole, so the tools for large ones are called directly here, where brute force can judge them.</summary>
public sealed class BoundTests
{
    [Fact]
    public void The_welfare_formula_bounds_every_EF1_partition_and_the_level_search_stays_EF1()
    {
        foreach (var (instance, weights) in Instances(seed: 1, 1_500, mostGoods: 9))
        {
            var truth = new BruteForce(weights, instance.Bundles);
            var ceiling = WelfareCeiling<long>.ByFormula(instance, truth.Share);
            Split<long> dealt = Dealing.RoundRobin(instance),
                found = new LevelSearch<long>(instance, ceiling, truth.Share, default).Run(dealt, dealt);

            Assert.All(truth.Ef1, loads =>
                Assert.InRange(ceiling.RatioOf(loads), 5_000, truth.WorstShare(loads) * 10_000)
            );
            Assert.True(
                BruteForce.IsEf1([
                    .. found.Loads.Select(
                        (_, bundle) => weights.Where((_, good) => found.Owners[good] == bundle).ToArray()
                    ),
                ])
            );
            Assert.Equal(Split<long>.Of(instance, found.Owners).Loads, found.Loads);
            Assert.Equal(
                Formula(weights, instance.Bundles, truth.Share).RatioOf(dealt.Loads),
                ceiling.RatioOf(dealt.Loads)
            );
        }
    }

    [Fact]
    public void Counting_never_cuts_off_the_best_partition()
    {
        foreach (var (instance, weights) in Instances(seed: 2, 1_500, mostGoods: 10))
        {
            var evenest = CountingBound.EvenestLoads(instance);

            Assert.Equal(instance.Total, evenest.Sum());
            Assert.True(evenest[0] >= SubsetOracle.Share(weights, instance.Bundles), string.Join(' ', weights));
            Assert.True(
                BruteForce.Product(evenest) >= SubsetOracle.BestProduct(weights, instance.Bundles),
                string.Join(' ', weights)
            );
        }
    }

    [Fact]
    public void The_configuration_LP_never_cuts_off_the_best_partition_and_often_closes_the_gap()
    {
        var (tried, closed) = (0, 0);
        foreach (
            (var instance, _) in Instances(seed: 3, 600, mostGoods: 12)
                .Where(drawn => drawn.Instance.Core().Bundles > 1)
        )
        {
            var core = instance.Core();
            var share = SubsetOracle.Share([.. core.Weights], core.Bundles);
            var product = SubsetOracle.BestProduct([.. core.Weights], core.Bundles);
            var budget = new StepBudget(1_000_000_000, default);
            var maximin = new MaximinSearch<long>(core, Dealing.RoundRobin(core), core.Total, budget);
            var nash = new NashSearch<long>(
                core,
                Dealing.RoundRobin(core),
                NashBound<long>.Of([.. Enumerable.Repeat(core.Total, core.Bundles)]),
                budget
            );

            maximin.Relax(CoarseSchedule());
            nash.Relax(CoarseSchedule());

            Assert.InRange(share, maximin.Lower, maximin.Upper);
            Assert.Equal(Split<long>.Of(core, maximin.Best.Owners).Lightest, maximin.Lower);
            Assert.InRange(
                nash.Bound.Log / Math.Pow(2, Logarithm.FractionBits),
                BigInteger.Log(product, 2),
                BigInteger.Log(product, 2) + core.Bundles
            );
            (tried, closed) = (tried + 1, closed + (maximin.Lower >= 0.9 * maximin.Upper ? 1 : 0));
        }

        Assert.InRange(closed, 0.9 * tried, tried);
    }

    [Fact]
    public void Repair_serves_everyone_where_that_is_possible_and_ends_with_no_move_that_helps()
    {
        var random = new Random(4);
        for (var i = 0; i < 1_000; i++)
        {
            var rows = PersonalTests.Rows(random, random.Next(1, 6), random.Next(1, 8));
            (int Bidder, int Good)[] entries =
            [
                .. rows.SelectMany(
                    (row, bidder) => row.Index().Where(cell => cell.Item > 0).Select(cell => (bidder, cell.Index))
                ),
            ];
            var table = new Valuations<long>(
                rows[0].Length,
                [
                    .. Enumerable
                        .Range(0, rows.Length + 1)
                        .Select(bidder => entries.Count(entry => entry.Bidder < bidder)),
                ],
                [.. entries.Select(entry => entry.Good)],
                [.. entries.Select(entry => rows[entry.Bidder][entry.Good])]
            );
            long[] rates = [.. rows.Select(_ => random.NextInt64(1L << 38))];
            var holdings = OpeningMarket.Sell(table, rates);
            var repair = new Repair<long>(table, holdings, new StepBudget(1_000_000, default));
            var best = SubsetOracle.BestProduct(rows);

            Assert.Equal(best.IsZero, repair.FindsShortage());
            repair.MoveGoods();

            BigInteger product = BruteForce.Product(holdings.Values),
                ratio = PersonalCertificate.NashRatio(table, holdings.Values, rates);
            Assert.Equal(best.IsZero, product.IsZero);
            Assert.True(product * BigInteger.Pow(10_000, rows.Length) >= best * BigInteger.Pow(ratio, rows.Length));
            Assert.All(entries.Where(entry => holdings.Holder(entry.Good) != entry.Bidder), entry =>
                Assert.True(
                    holdings.ValueWithout(entry.Good) * (holdings.Values[entry.Bidder] + rows[entry.Bidder][entry.Good])
                        <= holdings.Values[holdings.Holder(entry.Good)] * holdings.Values[entry.Bidder]
                )
            );
        }
    }

    [Fact]
    public void A_logarithm_lies_within_its_stated_error()
    {
        var random = new Random(5);
        var edges = Enumerable.Range(1, 1_024).SelectMany(top => (BigInteger[])[top, ((BigInteger)top << 70) - 1]);
        var drawn = Enumerable
            .Range(0, 50_000)
            .Select(_ => (((BigInteger)random.NextInt64() * random.NextInt64()) >> random.Next(126)) + 1);
        foreach (var value in edges.Concat(drawn))
        {
            // A double holds this to within a thousandth of a unit.
            var truth = Math.Log2((double)value) * Math.Pow(2, Logarithm.FractionBits);

            Assert.InRange(truth - Logarithm.Below(value), 0.01, Logarithm.Error - 0.01);
        }
    }

    [Theory]
    [InlineData(20, 3)]
    [InlineData(5_000, 7)]
    [InlineData(5_000, 30)]
    [InlineData(5_000, 62)]
    public void Sorting_keeps_equal_keys_in_order(int count, int bits)
    {
        var random = new Random(6);
        long[] keys = [.. Enumerable.Range(0, count).Select(_ => random.NextInt64(1L << bits) >> random.Next(bits))];
        int[] expected = [.. Enumerable.Range(0, count).OrderByDescending(i => keys[i])];

        Assert.Equal(expected, StableSort.Descending([.. keys.Select(key => (key * (Exact)1e-20m) - 1)]));
        Assert.Equal(expected, StableSort.Descending(keys));
        Assert.Equal(keys.OrderDescending(), keys);
    }

    /// <summary>The ceiling as the docs write it, by trying the levels. Each term is monotone, so a bisection finds the crossing.</summary>
    private static WelfareCeiling<long> Formula(long[] weights, int n, long share) =>
        new([
            .. Enumerable
                .Range(1, n)
                .Select(k =>
                {
                    long Rising(long t) => weights.Take(k).Sum() + (k * t);
                    long Falling(long t) => weights.Sum() - weights[k..n].Sum(weight => Math.Max(t, weight));
                    var (low, high) = (0L, share);
                    while (high - low > 1)
                    {
                        var middle = (low + high) / 2;
                        (low, high) = Rising(middle) <= Falling(middle) ? (middle, high) : (low, middle);
                    }

                    return k == n
                        ? weights.Sum()
                        : Math.Max(Math.Min(Rising(low), Falling(low)), Math.Min(Rising(high), Falling(high)));
                }),
        ]);

    private static Schedule CoarseSchedule()
    {
        var schedule = new Schedule(12, 0.4m);
        while (schedule.RelaxationSteps == 0)
        {
            schedule.Advance();
        }

        return schedule;
    }

    /// <summary>Positive weights, heaviest first. Some have a tail of crumbs, which a grid pools as sand.</summary>
    private static IEnumerable<(Instance<long> Instance, long[] Weights)> Instances(int seed, int count, int mostGoods)
    {
        var random = new Random(seed);
        for (var i = 0; i < count; i++)
        {
            var drawn = Make.Weights(random, random.Next(1, mostGoods + 1));
            long[] weights =
            [
                .. drawn
                    .Select((weight, good) => i % 4 == 0 && good > 3 ? (weight / 30) + 1 : weight + 1)
                    .OrderDescending(),
            ];
            yield return (new Instance<long>(weights, random.Next(1, Math.Min(weights.Length, 5) + 1)), weights);
        }
    }
}
