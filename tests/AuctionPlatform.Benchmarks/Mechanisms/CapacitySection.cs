using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Benchmarks.Mechanisms;

/// <summary>What the mechanism <c>capacity</c> costs in time, and what its tenders cost the buyer.</summary>
internal static class CapacitySection
{
    private const int Pairs = 21;
    private const int Ceiling = 100;

    public static void Run()
    {
        CompareTimes();
        Console.WriteLine();
        Console.WriteLine(
            "Seeded tenders with twice the capacity needed, as mean (worst). The bound splits jobs freely."
        );
        Console.WriteLine(
            $"{"jobs", -7}{"suppliers", -11}{"tenders", -9}{"cost / bound", -16}{"paid / ceiling", -16}with a job left"
        );
        CompareCosts(jobs: 5_000, suppliers: 40, tenders: 100);
        CompareCosts(jobs: 60, suppliers: 8, tenders: 1_000);
        Console.WriteLine();
        TimeTheLimit();
    }

    private static void CompareTimes()
    {
        var tender = Tender(5_000, 40, seed: 1);
        var larger = Tender(50_000, 40, seed: 1);
        var underEf1 = tender with
        {
            Mechanism = "ef1",
            Bids = [.. tender.Bids.Select(bid => bid with { Capacity = null })],
        };
        Timing.WarmUp(() => Array.ForEach([tender, larger, underEf1], auction => Auctioneer.Settle(auction)));

        var time = Spread.Of(Enumerable.Range(0, Pairs).Select(_ => Time(tender)));
        Console.WriteLine(
            $"5,000 jobs among 40 suppliers, as the median (least-most) of {Pairs} runs or pairs of runs."
        );
        Console.WriteLine($"{"processor time, ms", -24}{time}");
        Console.WriteLine($"{"against ef1", -24}{Ratio(tender, underEf1)}");
        Console.WriteLine($"{"ten times the jobs", -24}{Ratio(larger, tender)}");
    }

    private static void CompareCosts(int jobs, int suppliers, int tenders)
    {
        List<double> costs = [];
        List<double> payments = [];
        var withJobLeft = 0;
        for (var seed = 0; seed < tenders; seed++)
        {
            var tender = Tender(jobs, suppliers, seed);
            var outcome = Auctioneer.Settle(tender);
            var awarded = outcome.Awards.Sum(award => Instances.ToDouble(award.Weight));
            var cost = outcome.Awards.Sum(award => Instances.ToDouble(award.Amount * award.Weight));
            costs.Add(cost / CheapestIfDivisible(tender, awarded));
            payments.Add(Instances.ToDouble(outcome.Revenue) / (Ceiling * awarded));
            withJobLeft += outcome.Unallocated.Count > 0 ? 1 : 0;
        }

        var cheapness = $"{costs.Average():F3} ({costs.Max():F3})";
        var paid = $"{payments.Average():F2} ({payments.Max():F2})";
        Console.WriteLine($"{jobs, -7:N0}{suppliers, -11}{tenders, -9:N0}{cheapness, -16}{paid, -16}{withJobLeft}");
    }

    /// <summary>The worst case is a last winner who could take everything, since rule 4 then splits at every rank.</summary>
    private static void TimeTheLimit()
    {
        var usual = Tender(Limits.GoodsPerRound, Limits.BiddersByCapacity, seed: 1);
        var total = usual.Goods.Sum(good => (long)Instances.ToDouble(good.Weight));
        var small = usual.Bids.Skip(1).Select(bid => bid with { Capacity = total / usual.Bids.Count });
        var worst = usual with { Bids = [.. small, new Bid("unlimited", Ceiling)] };
        Console.WriteLine(
            $"100,000 jobs among 1,000 suppliers: {Time(usual):N0} ms, and in the worst case {Time(worst):N0} ms."
        );
    }

    /// <summary>Jobs of 1 to 100 hours, costs of 20 to 96, and capacities within half of their mean.</summary>
    private static Auction Tender(int jobs, int suppliers, int seed)
    {
        // The bids have a generator of their own, so that a tender with more jobs has the same suppliers.
        var weights = Instances.Draw(random => random.Next(1, 101), jobs, new Random(seed));
        var random = new Random(~seed * 7);
        var meanCapacity = 2 * weights.Sum() / suppliers;
        var bids = Enumerable
            .Range(0, suppliers)
            .Select(i => new Bid($"supplier-{i}", random.Next(2_000, 9_601) / 100m)
            {
                Capacity = meanCapacity * random.Next(50, 151) / 100,
            });
        var terms = Instances.Terms("capacity", weights) with { Direction = Direction.Procurement, Reserve = Ceiling };
        return new Auction(terms, [.. bids]);
    }

    /// <summary>No assignment of so much weight costs less than filling the cheapest suppliers to the brim.</summary>
    private static double CheapestIfDivisible(Auction tender, double weight)
    {
        var cost = 0.0;
        foreach (var bid in tender.Bids.OrderBy(bid => bid.Amount))
        {
            var taken = Math.Min(weight, Instances.ToDouble(bid.Capacity));
            cost += taken * Instances.ToDouble(bid.Amount);
            weight -= taken;
        }

        return cost;
    }

    private static Spread Ratio(Auction measured, Auction baseline) =>
        Spread.Of(Enumerable.Range(0, Pairs).Select(_ => Time(measured) / Time(baseline)));

    // Processor time, since on a busy machine the longer run of a pair is more often interrupted.
    private static double Time(Auction auction)
    {
        GC.Collect();
        var before = Environment.CpuUsage.TotalTime;
        Auctioneer.Settle(auction);
        return (Environment.CpuUsage.TotalTime - before).TotalMilliseconds;
    }
}
