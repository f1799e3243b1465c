using System.Numerics;
using System.Text.Json;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>How far the searches get, and that they always end.</summary>
public sealed class SearchTests
{
    public static TheoryData<string> CommonMechanisms => [.. Make.CommonMechanisms];

    [Theory]
    [InlineData("maximin")]
    [InlineData("nash")]
    public void Epsilon_is_proved_on_every_makespan_benchmark(string mechanism)
    {
        foreach (var instance in Makespans())
        {
            foreach (var epsilon in (decimal[])[0.05m, 0.01m])
            {
                var trial = new Trial(mechanism, instance.Weights, instance.N, epsilon);
                trial.CheckBundles();
                trial.CheckPromise(trial.Loads[^1], BruteForce.Product(trial.Loads));
                if (instance.Perfect)
                {
                    trial.CheckCertificate(
                        instance.Weights.Sum() / instance.N,
                        BigInteger.Pow(instance.Weights.Sum() / instance.N, instance.N)
                    );
                }
            }
        }
    }

    [Theory]
    [InlineData("maximin")]
    [InlineData("nash")]
    public void A_hidden_even_partition_is_approached_to_within_a_hundredth(string mechanism)
    {
        var random = new Random(1);
        for (var i = 0; i < 60; i++)
        {
            var n = random.Next(5, 80);
            long[] weights = [.. Enumerable.Range(0, n).SelectMany(_ => Cut(3_000, random.Next(2, 5), random))];
            var trial = new Trial(mechanism, weights, n, 0.01m);

            trial.CheckBundles();
            trial.CheckCertificate(3_000, BigInteger.Pow(3_000, n));
            trial.CheckPromise(3_000, BigInteger.Pow(3_000, n));
        }
    }

    [Theory]
    [InlineData("maximin")]
    [InlineData("nash")]
    public void Unbounded_effort_finds_the_very_best_when_epsilon_asks_for_it(string mechanism)
    {
        var random = new Random(2);
        long[] weights = [.. Enumerable.Range(0, 8).SelectMany(_ => Cut(100_000, 3, random))];
        var auction = new Auction(
            Make.Terms(mechanism, weights) with
            {
                Epsilon = 1e-20m,
            },
            Make.Bids(1, 2, 3, 4, 5, 6, 7, 8)
        )
        {
            Effort = Effort.Unbounded,
        };

        var outcome = Auctioneer.Settle(auction);

        Assert.True(outcome.Certificate.EpsilonMet);
        Assert.All(outcome.Awards, award => Assert.Equal(100_000, award.Weight));
    }

    [Theory]
    [InlineData("mms")]
    [InlineData("nash")]
    public void A_search_that_runs_out_of_steps_still_settles_and_says_so(string mechanism)
    {
        var partition = Make.Partition(
            mechanism,
            Make.Uniform(new Random(3), 90, 1_000_000_000, 9_000_000_000),
            35,
            epsilon: 1e-15m
        );

        Assert.False(partition.Certificate.EpsilonMet);
        Assert.True(partition.Certificate.MaximinLower >= partition.Certificate.MaximinUpper * 0.9m);
        Assert.Contains("step limit", Assert.Single(partition.Warnings));
    }

    [Fact]
    public void Cancellation_ends_a_search_that_has_no_limit()
    {
        var terms = Make.Terms("maximin", Make.Uniform(new Random(3), 200, 1_000_000_000_000, 9_000_000_000_000)) with
        {
            Epsilon = 1e-20m,
        };
        var auction = new Auction(terms, Make.Bids(new Exact[40])) { Effort = Effort.Unbounded };
        using var soon = new CancellationTokenSource(50);

        Assert.Throws<OperationCanceledException>(() => Auctioneer.Settle(auction, soon.Token));
    }

    [Theory]
    [MemberData(nameof(CommonMechanisms))]
    public void A_round_at_its_limits_settles_and_keeps_its_promise(string mechanism)
    {
        var terms = Make.Terms(mechanism, Make.Uniform(new Random(4), Limits.GoodsPerRound, 1, 1_000_000));
        foreach (var n in (int[])[2, 40_000, Limits.BiddersPerRound])
        {
            var bids = Make.Bids(Enumerable.Range(0, n).Select(amount => (Exact)amount));

            var certificate = Auctioneer.Price(terms, 1, Auctioneer.Partition(terms, 1, n), bids).Certificate;

            Assert.True(certificate.EpsilonMet ?? certificate.Ef1);
        }
    }

    [Fact]
    public void A_personal_round_at_its_limits_settles_and_keeps_its_promise()
    {
        var random = new Random(5);
        var terms = Make.Terms("nash-personal", new long[Limits.GoodsPerRound]);
        Dictionary<string, Exact> Weights(int bidder) =>
            new[] { bidder, random.Next(terms.Goods.Count), random.Next(terms.Goods.Count) }
                .Distinct()
                .ToDictionary(good => terms.Goods[good].Id, _ => (Exact)random.Next(1, 1_000));
        Bid[] bids =
        [
            .. Enumerable
                .Range(0, Limits.BiddersPerRound)
                .Select(bidder => new Bid($"b{bidder}", 1, Weights: Weights(bidder))),
        ];

        var outcome = Auctioneer.Settle(new Auction(terms, bids));

        Assert.DoesNotContain(outcome.Awards, award => award.Weight == 0);
        Assert.True(outcome.Certificate.NashRatio * 1.45m >= 1);
    }

    /// <summary>A crumb of 10⁻²⁰ pushes the whole numbers past 64 bits, and with enough large weights past 128.</summary>
    [Theory]
    [InlineData(1, 13, 4)]
    [InlineData(900_000_000_000, 13, 4)]
    [InlineData(900_000_000_000, 600, 220)]
    public void Weights_past_64_bits_keep_every_promise(long factor, int goods, int n)
    {
        var weights = Make.Uniform(new Random(6), goods, 300, 1_000);
        var narrow = Make.Partition("maximin", weights, n, epsilon: 0.01m).Certificate;
        foreach (var mechanism in Make.CommonMechanisms)
        {
            var terms = Make.Terms(mechanism, [.. weights.Select(weight => (Exact)(weight * factor)), 1e-20m]) with
            {
                Epsilon = 0.01m,
            };

            var wide = Auctioneer
                .Price(terms, 1, Auctioneer.Partition(terms, 1, n), Make.Bids(new Exact[n]))
                .Certificate;

            Assert.True(wide.EpsilonMet ?? wide.Ef1);
            Assert.True(
                wide.MaximinUpper >= narrow.MaximinLower * factor
                    && wide.MaximinLower <= (narrow.MaximinUpper * factor) + 1e-20m
            );
        }
    }

    private static IEnumerable<long> Cut(long total, int pieces, Random random)
    {
        long[] cuts = [0, .. Make.Uniform(random, pieces - 1, 1, total - 1).Order(), total];
        return cuts.Zip(cuts[1..], (from, to) => to - from);
    }

    private static Makespan[] Makespans()
    {
        var path = Repository.SharedData("partitions.jsonl");
        Assert.SkipWhen(path is null, "../shared/data/partitions.jsonl is absent.");
        return
        [
            .. File.ReadLines(path)
                .Select(line => JsonSerializer.Deserialize<Makespan>(line, JsonSerializerOptions.Web)!),
        ];
    }

    private sealed record Makespan(int N, long[] Weights, bool Perfect);
}
