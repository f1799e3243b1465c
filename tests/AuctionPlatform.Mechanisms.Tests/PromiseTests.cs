namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>Each mechanism's promise and each field of the certificate, against brute force.</summary>
public sealed class PromiseTests
{
    private static readonly decimal[] Epsilons = [0.05m, 0.01m, 0.3m, 0.49m, 0.0001m, 0.00000000000000000001m];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Every_promise_holds_and_no_certificate_overstates_on_a_thousand_small_instances(int seed)
    {
        var random = new Random(seed);
        for (var i = 0; i < 1_000; i++)
        {
            var weights = Make.Weights(random, random.Next(1, i % 10 == 0 ? 10 : 9));
            var (n, epsilon) = (random.Next(1, 6), Epsilons[random.Next(Epsilons.Length)]);
            var truth = new BruteForce(weights, n);
            foreach (var mechanism in Make.CommonMechanisms)
            {
                var trial = new Trial(mechanism, weights, n, epsilon);
                trial.CheckBundles();
                trial.CheckCertificate(truth.Share, truth.BestProduct);
                trial.CheckPromise(truth.Share, truth.BestProduct);
                CheckWelfare(trial, truth);
            }
        }
    }

    [Fact]
    public void The_same_holds_where_the_searches_work_from_bounds()
    {
        var random = new Random(4);
        for (var i = 0; i < 150; i++)
        {
            var weights = Make.Weights(random, random.Next(13, 15));
            var (n, epsilon) = (random.Next(2, weights.Max() > 10_000 ? 6 : 8), Epsilons[random.Next(Epsilons.Length)]);
            var (share, product) = (SubsetOracle.Share(weights, n), SubsetOracle.BestProduct(weights, n));
            foreach (var mechanism in Make.CommonMechanisms)
            {
                var trial = new Trial(mechanism, weights, n, epsilon);
                trial.CheckBundles();
                trial.CheckCertificate(share, product);
                trial.CheckPromise(share, product);
            }
        }
    }

    [Fact]
    public void Larger_instances_keep_what_their_own_bounds_can_show()
    {
        var random = new Random(5);
        for (var i = 0; i < 200; i++)
        {
            var n = random.Next(2, 60);
            var weights = Make.Weights(random, random.Next(n, 6 * n));
            Trial[] trials = [.. Make.CommonMechanisms.Select(mechanism => new Trial(mechanism, weights, n, 0.05m))];
            foreach (var trial in trials)
            {
                trial.CheckBundles();
                trial.CheckPromise(
                    trials.Max(other => other.Loads[^1]),
                    trials.Max(other => BruteForce.Product(other.Loads))
                );
                trial.Require(trials.All(other => other.Loads[^1] <= trial.Certificate.MaximinUpper), "maximinUpper");
            }

            trials[1]
                .Require(
                    trials[1].Certificate.WelfareRatio >= trials[0].Certificate.WelfareRatio,
                    "never below round robin"
                );
        }
    }

    [Fact]
    public void With_a_zero_share_mms_makes_one_bundle_and_says_why()
    {
        var partition = Make.Partition("mms", [3, 2, 0], 3);

        Assert.Equal(
            [
                ["g0", "g1", "g2"],
                [],
                [],
            ],
            partition.Bundles.Select(bundle => bundle.Goods)
        );
        Assert.Contains("maximin share is 0", Assert.Single(partition.Warnings));
    }

    [Fact]
    public void With_a_zero_share_nash_gives_each_positive_good_its_own_bundle() =>
        Assert.Equal([3, 2, 0], Make.Partition("nash", [2, 0, 3], 3).Bundles.Select(bundle => bundle.Weight));

    [Theory]
    [InlineData("0.00000000000000000001")]
    [InlineData("0.37")]
    [InlineData("1000003")]
    public void The_unit_of_weight_changes_no_bundle(string unit)
    {
        var weights = Make.Uniform(new Random(6), 40, 1, 1_000);
        foreach (var mechanism in Make.CommonMechanisms)
        {
            var scaled = Auctioneer.Partition(
                Make.Terms(mechanism, weights.Select(weight => weight * Exact.Parse(unit))),
                1,
                15
            );

            Assert.Equal(
                Make.Partition(mechanism, weights, 15).Bundles.Select(bundle => bundle.Goods),
                scaled.Bundles.Select(bundle => bundle.Goods)
            );
        }
    }

    private static void CheckWelfare(Trial trial, BruteForce truth)
    {
        var share = truth.WorstShare(trial.Loads);
        trial.Require(
            !trial.Certificate.Ef1
                || (trial.Certificate.WelfareRatio == Math.Floor(share * 10_000) / 10_000 && share >= 0.5m),
            "welfareRatio"
        );
        trial.Require(
            trial.Mechanism != "ef1" || share == truth.Ef1.Max(truth.WorstShare),
            "the best of all partitions that ignore the bids"
        );
        trial.Require(
            trial.Mechanism != "mms"
                || BruteForce.Sums(trial.Loads).Zip(truth.BestMmsSums).All(pair => pair.First >= pair.Second),
            "Lemma 4"
        );
    }
}
