using System.Numerics;

namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>Optima by dynamic programming over subsets of the goods, for instances too large to list.</summary>
internal static class SubsetOracle
{
    public static long Share(long[] weights, int bundles) =>
        Best<long>([.. Enumerable.Repeat(Sums(weights), bundles)], alike: true, multiplies: false);

    /// <summary>The products must fit 127 bits.</summary>
    public static BigInteger BestProduct(long[] weights, int bundles) =>
        Best<Int128>([.. Enumerable.Repeat(Sums(weights), bundles)], alike: true, multiplies: true);

    public static BigInteger BestProduct(long[][] rows) =>
        Best<Int128>([.. rows.Select(Sums)], alike: false, multiplies: true);

    private static long[] Sums(long[] weights)
    {
        var sums = new long[1 << weights.Length];
        for (var set = 1; set < sums.Length; set++)
        {
            sums[set] = sums[set & (set - 1)] + weights[BitOperations.TrailingZeroCount(set)];
        }

        return sums;
    }

    /// <summary>The greatest product of the bundles' sums, or else the greatest least sum.</summary>
    private static T Best<T>(long[][] sums, bool alike, bool multiplies)
        where T : struct, INumber<T>
    {
        var best = Array.ConvertAll(sums[0], T.CreateChecked);
        for (var bundle = 1; bundle < sums.Length; bundle++)
        {
            var own = Array.ConvertAll(sums[bundle], T.CreateChecked);
            var next = new T[best.Length];
            for (var set = bundle == sums.Length - 1 ? best.Length - 1 : 1; set < best.Length; set++)
            {
                next[set] = BestWithOneMore(set, best, own, alike, multiplies);
            }

            best = next;
        }

        return best[^1];
    }

    private static T BestWithOneMore<T>(int set, T[] others, T[] own, bool alike, bool multiplies)
        where T : struct, INumber<T>
    {
        var best = T.Zero;

        // Where bundles are alike, the new one may as well take the last good.
        for (var part = set; part > (alike ? set ^ part : 0); part = (part - 1) & set)
        {
            best = T.Max(best, multiplies ? others[set ^ part] * own[part] : T.Min(others[set ^ part], own[part]));
        }

        return best;
    }
}
