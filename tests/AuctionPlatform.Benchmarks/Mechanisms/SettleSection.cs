using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Benchmarks.Mechanisms;

/// <summary>A whole settlement in memory, from checking the input to the charges, against sorting the same weights.</summary>
internal static class SettleSection
{
    private const int Goods = 1_000_000;
    private const int Bidders = 100_000;
    private const int Repeats = 7;

    public static void Run()
    {
        Console.WriteLine(
            $"Settling {Goods:N0} goods among {Bidders:N0} bidders. Median (least-most) of {Repeats} pairs of runs."
        );
        Console.WriteLine($"{"weights", -14}{"mechanism", -13}{"settle, ms", -26}{"Array.Sort, ms", -24}ratio");
        Auction small = Instances.Auction(Instances.Draw(Instances.Families[0].Draw, 6_000, new Random(1)), 600);
        Timing.WarmUp(() =>
            Array.ForEach(Instances.CommonMechanisms, mechanism =>
                Auctioneer.Settle(small with { Mechanism = mechanism })
            )
        );
        foreach ((var family, Func<Random, long> draw) in Instances.Families)
        {
            var weights = Instances.Draw(draw, Goods, new Random(1));
            Auction auction = Instances.Auction(weights, Bidders);
            foreach (var mechanism in Instances.CommonMechanisms)
            {
                (double Settle, double Sort)[] pairs =
                [
                    .. Enumerable
                        .Range(0, Repeats)
                        .Select(_ => Pair(auction with { Mechanism = mechanism }, [.. weights])),
                ];
                Console.WriteLine(
                    $"{family, -14}{mechanism, -13}{Spread.Of(pairs.Select(pair => pair.Settle)), -26}{Spread.Of(pairs.Select(pair => pair.Sort)), -24}"
                        + $"{Spread.Of(pairs.Select(pair => pair.Settle / pair.Sort))}"
                );
            }
        }

        Tiny(goods: 5, bidders: 10);
        Tiny(goods: 5, bidders: 3);
        Tiny(goods: 11, bidders: 4);
        Tiny(goods: 240, bidders: 50);
    }

    private static (double Settle, double Sort) Pair(Auction auction, long[] weights) =>
        (Timing.Once(() => Auctioneer.Settle(auction)), Timing.Once(() => Array.Sort(weights)));

    private static void Tiny(int goods, int bidders)
    {
        var random = new Random(1);
        Auction[] auctions =
        [
            .. Enumerable
                .Range(0, 100)
                .Select(_ => Instances.Auction(Instances.Draw(Instances.Families[0].Draw, goods, random), bidders)),
        ];
        void SettleAll() => Array.ForEach(auctions, auction => Auctioneer.Settle(auction));
        Timing.WarmUp(SettleAll);
        var microseconds = Spread.Of(
            Enumerable.Range(0, Repeats).Select(_ => Timing.Once(SettleAll) * 1_000 / auctions.Length)
        );
        Console.WriteLine($"ef1 with {goods} goods and {bidders} bids: {microseconds} microseconds");
    }
}
