using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Benchmarks.Mechanisms;

/// <summary>How good the partitions are. Nothing here is timed, so the figures are the same on every machine.</summary>
internal static class QualitySection
{
    public static void Run()
    {
        Console.WriteLine(
            "Certified share of the best EF1 welfare under the worst bids: least / mean. It is exact on the first size."
        );
        Console.WriteLine($"{"goods", -10}{"bidders", -10}{"instances", -11}{"weights", -14}{"ef1", -18}round-robin");
        Shares(goods: (5, 9), bidders: (2, 4), instances: 1_000);
        Shares(goods: (30, 30), bidders: (10, 10), instances: 100);
        Shares(goods: (240, 240), bidders: (50, 50), instances: 100);
        Shares(goods: (10_000, 10_000), bidders: (4_000, 4_000), instances: 10);
        Shares(goods: (100_000, 100_000), bidders: (10_000, 10_000), instances: 3);

        Makespan[] all = Instances.Makespans();
        foreach (var mechanism in all.Length == 0 ? [] : (string[])["maximin", "nash"])
        {
            foreach (var epsilon in (decimal[])[0.05m, 0.01m, 0.001m])
            {
                var proved = all.Count(instance =>
                    Auctioneer
                        .Partition(
                            Instances.Terms(mechanism, instance.Weights) with
                            {
                                Epsilon = epsilon,
                            },
                            1,
                            instance.N
                        )
                        .Certificate.EpsilonMet == true
                );
                Console.WriteLine(
                    $"{mechanism} proves epsilon {epsilon} on {proved} of {all.Length} makespan benchmarks"
                );
            }
        }
    }

    private static void Shares((int Least, int Most) goods, (int Least, int Most) bidders, int instances)
    {
        foreach ((var family, Func<Random, long> draw) in Instances.Families)
        {
            var random = new Random(1);
            (long[] Weights, int Bidders)[] drawn =
            [
                .. Enumerable
                    .Range(0, instances)
                    .Select(_ =>
                        (
                            Instances.Draw(draw, random.Next(goods.Least, goods.Most + 1), random),
                            random.Next(bidders.Least, bidders.Most + 1)
                        )
                    ),
            ];
            Console.WriteLine(
                $"{Range(goods), -10}{Range(bidders), -10}{instances, -11}{family, -14}{Share("ef1", drawn), -18}{Share("round-robin", drawn)}"
            );
        }
    }

    private static string Range((int Least, int Most) range) =>
        range.Least == range.Most ? $"{range.Least:N0}" : $"{range.Least}-{range.Most}";

    private static string Share(string mechanism, (long[] Weights, int Bidders)[] instances)
    {
        var shares = Array.ConvertAll(instances, instance =>
            Instances.ToDouble(
                Auctioneer
                    .Partition(Instances.Terms(mechanism, instance.Weights), 1, instance.Bidders)
                    .Certificate.WelfareRatio
            )
        );
        return $"{shares.Min():F3} / {shares.Average():F3}";
    }
}
