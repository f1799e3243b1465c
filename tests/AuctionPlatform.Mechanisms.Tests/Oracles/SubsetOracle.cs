using System.Numerics;

namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>Optima by dynamic programming over subsets of the goods, for instances too large to list.</summary>
internal static class SubsetOracle
{
    public static long Share(long[] weights, int bundles) =>
        Best([.. Enumerable.Repeat(Sums(weights), bundles)], true, sum => sum, Math.Min);

    /// <summary>The products must fit 127 bits.</summary>
    public static BigInteger BestProduct(long[] weights, int bundles) =>
        Best([.. Enumerable.Repeat(Sums(weights), bundles)], true, sum => (Int128)sum, (a, b) => a * b);

    public static BigInteger BestProduct(long[][] rows) =>
        Best([.. rows.Select(Sums)], false, sum => (Int128)sum, (a, b) => a * b);

    private static long[] Sums(long[] weights)
    {
        var sums = new long[1 << weights.Length];
        for (var set = 1; set < sums.Length; set++)
        {
            sums[set] = sums[set & (set - 1)] + weights[BitOperations.TrailingZeroCount(set)];
        }

        return sums;
    }

    private static T Best<T>(long[][] sums, bool alike, Func<long, T> value, Func<T, T, T> join)
        where T : struct, INumber<T>
    {
        T[] best = [.. sums[0].Select(value)];
        for (var bundle = 1; bundle < sums.Length; bundle++)
        {
            var next = new T[best.Length];
            for (var set = bundle == sums.Length - 1 ? best.Length - 1 : 1; set < best.Length; set++)
            {
                // Where bundles are alike, the new one may as well take the last good.
                for (var part = set; part > (alike ? set ^ part : 0); part = (part - 1) & set)
                {
                    next[set] = T.Max(next[set], join(best[set ^ part], value(sums[bundle][part])));
                }
            }

            best = next;
        }

        return best[^1];
    }
}
