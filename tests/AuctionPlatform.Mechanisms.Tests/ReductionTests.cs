namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>The hardness reductions of the paper's appendices. On small inputs the mechanisms must answer the problems behind them.</summary>
public sealed class ReductionTests
{
    [Fact]
    public void Theorem_4_ef1_reaches_the_threshold_exactly_when_the_numbers_split_evenly()
    {
        // The paper's epsilon is 1 here, and its v is 10.
        foreach (
            var (numbers, half, even) in PartitionProblems().Where(problem => problem.Numbers.Max() <= problem.Half)
        )
        {
            var outcome = Auctioneer.Settle(new Auction(Make.Terms("ef1", [.. numbers, half + 1]), Make.Bids(10, 9)));

            Assert.Equal(even, outcome.Welfare >= (30 * half) + 10 - half);
        }
    }

    [Fact]
    public void Claim_10_the_maximin_share_is_4T_exactly_when_the_numbers_split_evenly()
    {
        foreach (var (numbers, half, even) in PartitionProblems())
        {
            var partition = Make.Partition(
                "maximin",
                [.. numbers, 3 * half, 3 * half, 4 * half],
                3,
                epsilon: 0.000001m
            );

            Assert.Equal(even, partition.Bundles[^1].Weight == 4 * half);
            Assert.Equal(even, partition.Certificate.MaximinUpper == 4 * half);
        }
    }

    [Fact]
    public void Theorem_6_a_quarter_of_the_share_allows_welfare_10T_exactly_when_the_numbers_split_evenly()
    {
        foreach (var (numbers, half, even) in PartitionProblems().Where(problem => problem.Numbers.Length <= 6))
        {
            long[] weights = [.. numbers, 3 * half, 3 * half, 4 * half];
            var truth = new BruteForce(weights, 3);

            var outcome = Auctioneer.Settle(new Auction(Make.Terms("mms", weights), Make.Bids(1, 0, 0)));

            var best = truth
                .All.Where(loads => 4 * loads[^1] >= outcome.Certificate.MaximinLower)
                .Max(loads => loads[0]);
            Assert.Equal(even, best >= 10 * half);
            Assert.InRange(Make.Whole(outcome.Welfare), truth.BestMmsSums[0], best);
        }
    }

    [Fact]
    public void Claim_9_under_personal_weights_an_EF1_allocation_gives_bidder_0_an_independent_set()
    {
        var random = new Random(2);
        for (var i = 0; i < 200; i++)
        {
            var vertices = random.Next(3, 9);
            int[][] edges =
            [
                .. Enumerable
                    .Range(0, random.Next(1, 10))
                    .Select(_ => Enumerable.Range(0, vertices).OrderBy(_ => random.Next()).Take(2).ToArray()),
            ];
            long[] Ends(int[] edge) =>
                [.. Enumerable.Range(0, vertices).Select(vertex => edge.Contains(vertex) ? 1L : 0)];
            long[][] rows =
            [
                [.. Enumerable.Repeat(1_000L, vertices)],
                .. edges.Select(Ends),
            ];

            var partition = Auctioneer.PartitionPersonal(
                Make.Terms("nash-personal", new long[vertices]),
                1,
                Make.Profiles(rows)
            );

            Assert.True(partition.Certificate.Ef1);
            Assert.DoesNotContain(edges, edge => edge.All(partition.Bundles[0].Goods.Select(Make.Place).Contains));
        }
    }

    private static IEnumerable<(long[] Numbers, long Half, bool Even)> PartitionProblems()
    {
        var random = new Random(1);
        for (var i = 0; i < 300; i++)
        {
            var numbers = Make.Uniform(random, random.Next(3, 13), 1, 60);
            numbers[0] += numbers.Sum() % 2;
            var sums = numbers.Aggregate(new HashSet<long> { 0 }, (known, number) =>
                [.. known, .. known.Select(sum => sum + number)]
            );
            yield return (numbers, numbers.Sum() / 2, sums.Contains(numbers.Sum() / 2));
        }
    }
}
