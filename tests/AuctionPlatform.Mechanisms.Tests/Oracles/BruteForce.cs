using System.Numerics;

namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>The truth about a small instance, from every partition and the paper's definitions. It shares no code with the library.</summary>
internal sealed class BruteForce
{
    private readonly long[] _weights;

    public BruteForce(long[] weights, int bundles)
    {
        _weights = weights;
        Visit(new int[weights.Length], 0, 0, bundles);
        Share = All.Max(loads => loads[^1]);
        BestProduct = All.Max(Product);
        BestEf1Sums = BestSums(Ef1);
        BestMmsSums = BestSums([.. All.Where(loads => loads[^1] == Share)]);
    }

    /// <summary>The loads of every partition, heaviest first.</summary>
    public List<long[]> All { get; } = [];

    public List<long[]> Ef1 { get; } = [];

    public long Share { get; }

    public BigInteger BestProduct { get; }

    /// <summary>The best EF1 welfare when k bidders bid 1 and the rest 0. Every list of bids is a mix of those.</summary>
    public long[] BestEf1Sums { get; }

    public long[] BestMmsSums { get; }

    public static BigInteger Product(IEnumerable<long> loads) =>
        loads.Aggregate(BigInteger.One, (product, load) => product * load);

    public static long[] Sums(long[] loads) => [.. loads.Select((_, k) => loads.Take(k + 1).Sum())];

    public static bool IsEf1(long[][] bundles) =>
        bundles.All(own =>
            bundles.All(other => other.Length == 0 || other.Any(good => own.Sum() >= other.Sum() - good))
        );

    public static bool IsEfx(long[][] bundles) =>
        bundles.All(own => bundles.All(other => other.All(good => own.Sum() >= other.Sum() - good)));

    /// <summary>The share of the best EF1 welfare under the worst bids.</summary>
    public decimal WorstShare(long[] loads) =>
        Sums(loads).Zip(BestEf1Sums, (sum, best) => best == 0 ? 1 : (decimal)sum / best).Min();

    private static long[] BestSums(List<long[]> partitions) =>
        partitions.Select(Sums).Aggregate((best, sums) => [.. best.Zip(sums, Math.Max)]);

    private void Visit(int[] owners, int good, int used, int bundles)
    {
        if (good < owners.Length)
        {
            for (owners[good] = 0; owners[good] <= Math.Min(used, bundles - 1); owners[good]++)
            {
                Visit(owners, good + 1, Math.Max(used, owners[good] + 1), bundles);
            }

            return;
        }

        var (loads, heaviest) = (new long[bundles], new long[bundles]);
        for (var i = 0; i < owners.Length; i++)
        {
            loads[owners[i]] += _weights[i];
            heaviest[owners[i]] = Math.Max(heaviest[owners[i]], _weights[i]);
        }

        All.Add([.. loads.OrderDescending()]);
        if (loads.Zip(heaviest, (load, top) => load - top).Max() <= loads.Min())
        {
            Ef1.Add(All[^1]);
        }
    }
}
