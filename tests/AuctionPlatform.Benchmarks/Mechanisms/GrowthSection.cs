using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Benchmarks.Mechanisms;

/// <summary>What ten times the goods, or ten times the bidders, costs in time and in allocated memory.</summary>
internal static class GrowthSection
{
    private const int Repeats = 7;

    public static void Run()
    {
        Console.WriteLine(
            $"Growth to 1,000,000 goods and 100,000 bidders, uniform weights. Time is the median (least-most) of {Repeats} pairs of runs."
        );
        Console.WriteLine(
            $"{"ten times the", -19}{"mechanism", -13}{"time ratio", -20}{"memory ratio", -14}allocated, MB"
        );
        Auction large = Make(1_000_000, 100_000),
            tiny = Make(6_000, 600);
        Timing.WarmUp(() =>
            Array.ForEach(Instances.CommonMechanisms, mechanism =>
                Auctioneer.Settle(tiny with { Mechanism = mechanism })
            )
        );
        Compare("goods", Make(100_000, 10_000), Make(1_000_000, 10_000));
        Compare("bidders", Make(1_000_000, 10_000), large);
        Compare("goods and bidders", Make(100_000, 10_000), large);
    }

    private static Auction Make(int goods, int bidders) =>
        Instances.Auction(Instances.Draw(Instances.Families[0].Draw, goods, new Random(1)), bidders);

    private static void Compare(string grown, Auction small, Auction large)
    {
        foreach (var mechanism in Instances.CommonMechanisms)
        {
            (small, large) = (small with { Mechanism = mechanism }, large with { Mechanism = mechanism });
            var (smallBytes, largeBytes) = (Allocated(small), Allocated(large));
            var time = Spread.Of(
                Enumerable
                    .Range(0, Repeats)
                    .Select(_ =>
                        OnFreshPages(() => Auctioneer.Settle(large)) / OnFreshPages(() => Auctioneer.Settle(small))
                    )
            );
            Console.WriteLine(
                $"{grown, -19}{mechanism, -13}{time, -20}{largeBytes / smallBytes, -14:F1}{largeBytes / 1e6:F0}"
            );
        }
    }

    // After a plain collection the runtime may keep enough pages for one run but not for the other, which alone pays to fault them in.
    private static double OnFreshPages(Action work)
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return Timing.Once(work);
    }

    private static double Allocated(Auction auction)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        Auctioneer.Settle(auction);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
