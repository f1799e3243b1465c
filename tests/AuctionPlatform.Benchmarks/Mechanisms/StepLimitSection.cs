using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Benchmarks.Mechanisms;

/// <summary>How long a search takes when it cannot prove its promise, and so uses all of a round's steps.</summary>
internal static class StepLimitSection
{
    private const int Repeats = 3;

    public static void Run()
    {
        Console.WriteLine($"Hard instances, with epsilon 1e-12. Median (least-most) of {Repeats} runs.");
        Console.WriteLine($"{"mechanism", -15}{"goods", -11}{"bidders", -10}{"weights", -22}{"ms", -28}proven ratio");
        foreach (var mechanism in (string[])["maximin", "nash"])
        {
            Common(mechanism, 60, 20, "10 digits", 0);
            Common(mechanism, 500, 200, "10 digits", 0);
            Common(mechanism, 100_000, 40_000, "10 digits", 0);
            Common(mechanism, 1_000_000, 400_000, "10 digits", 0);
            Common(mechanism, 500, 200, "30 digits", 1e-20m);
            Common(mechanism, 100_000, 40_000, "30 digits", 1e-20m);
        }

        Personal(goods: 1_000, bidders: 100, valued: 1_000);
        Personal(goods: 100_000, bidders: 10, valued: 100_000);
        Personal(goods: 100_000, bidders: 20_000, valued: 50);
        Personal(goods: 100_000, bidders: 100_000, valued: 15);
    }

    private static void Common(string mechanism, int goods, int bidders, string digits, Exact crumb)
    {
        Terms terms = Instances.Terms(
            mechanism,
            Instances.Draw(random => random.NextInt64(2_000_000_000, 10_000_000_000), goods, new Random(1))
        );
        terms = terms with { Epsilon = 1e-12m, Goods = [.. terms.Goods.Skip(1), new Good("crumb", crumb)] };
        Report(terms, bidders, digits, () => Auctioneer.Partition(terms, 1, bidders));
    }

    /// <summary>Bidders who nearly agree, which keeps the market busiest.</summary>
    private static void Personal(int goods, int bidders, int valued)
    {
        var random = new Random(1);
        var common = Instances.Draw(Instances.Families[1].Draw, goods, random);
        Terms terms = Instances.Terms("nash-personal", common);
        var profiles = new Dictionary<string, IReadOnlyDictionary<string, Exact>>();
        for (var bidder = 0; bidder < bidders; bidder++)
        {
            IEnumerable<int> chosen = Enumerable
                .Range(0, valued)
                .Select(i =>
                    valued == goods ? i
                    : i == 0 ? bidder
                    : random.Next(goods)
                )
                .Distinct();
            profiles[$"bidder-{bidder}"] = chosen.ToDictionary(
                good => terms.Goods[good].Id,
                good => (Exact)(common[good] + random.Next(100))
            );
        }

        Report(terms, bidders, $"{valued:N0} for a bidder", () => Auctioneer.PartitionPersonal(terms, 1, profiles));
    }

    private static void Report(Terms terms, int bidders, string weights, Func<Partition> partition)
    {
        Certificate? certificate = null;
        var time = Spread.Of(
            Enumerable.Range(0, Repeats).Select(_ => Timing.Once(() => certificate = partition().Certificate))
        );
        Exact? ratio = terms.Mechanism == "maximin" ? certificate!.MmsRatio : certificate!.NashRatio;
        Console.WriteLine(
            $"{terms.Mechanism, -15}{terms.Goods.Count, -11:N0}{bidders, -10:N0}{weights, -22}{time, -28}{ratio}"
        );
    }
}
