namespace AuctionPlatform.Mechanisms.Tests;

public sealed class Ef1QualityTests
{
    [Theory]
    [InlineData("uniform")]
    [InlineData("heavy-tailed")]
    [InlineData("two-sized")]
    public void Under_the_worst_bids_ef1_keeps_90_percent_wherever_that_is_possible_and_97_on_average(string family)
    {
        var random = new Random(1);
        var shares = new List<decimal>();
        for (var i = 0; i < 200; i++)
        {
            var (weights, n) = (Draw(family, random.Next(5, 10), random), random.Next(2, 5));
            var truth = new BruteForce(weights, n);

            shares.Add(truth.WorstShare(new Trial("ef1", weights, n, 0.05m).Loads));

            Assert.True(shares[^1] >= Math.Min(0.9m, truth.Ef1.Max(truth.WorstShare)));
        }

        Assert.InRange(shares.Average(), 0.97m, 1);
    }

    [Theory]
    [InlineData("uniform")]
    [InlineData("heavy-tailed")]
    [InlineData("two-sized")]
    public void On_large_instances_ef1_certifies_more_than_round_robin(string family)
    {
        var weights = Draw(family, 6_000, new Random(2));

        Exact? Share(string mechanism) => Make.Partition(mechanism, weights, 1_000).Certificate.WelfareRatio;

        Assert.True(Share("ef1") >= 0.9m && Share("ef1") > Share("round-robin"));
    }

    private static long[] Draw(string family, int goods, Random random) =>
        [
            .. Enumerable
                .Range(0, goods)
                .Select(_ =>
                    (long)(
                        family switch
                        {
                            "uniform" => random.Next(1, 1_001),
                            "heavy-tailed" => 1_000_000 / random.Next(100, 100_000),
                            _ => random.Next(2) == 0 ? random.Next(50, 150) : random.Next(800, 1_000),
                        }
                    )
                ),
        ];
}
