using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// For each k, a bound on the weight of the k heaviest bundles of any EF1 partition. By Lemma 6, the least share
/// that a partition reaches of these is a share of the best EF1 welfare that it keeps under all bids.
/// </summary>
internal sealed class WelfareCeiling<T>(T[] tops)
    where T : struct, IBinaryInteger<T>
{
    // Drops the bits that a long cannot hold, as only the conversion from long is the same everywhere.
    private readonly int _shift = Math.Max(0, int.CreateTruncating(T.Log2(tops[^1])) - 60);

    /// <summary>
    /// With a lightest bundle of t ≤ μ, the k heaviest weigh at most g₁ + … + gₖ + k·t, which rises with t,
    /// and at most the total less max(t, gⱼ) for each j past k, which falls. The bound lies where the two cross.
    /// </summary>
    public static WelfareCeiling<T> ByFormula(Instance<T> instance, T maximinUpper)
    {
        var (n, total) = (instance.Bundles, instance.Total);
        var tops = new T[n];
        tops[^1] = total;

        // The crossing only falls as k grows, so the count of goods above it only rises.
        for (int k = 1, above = 1; k < n; k++)
        {
            above = Math.Max(above, k);
            var t = (total - instance.Heaviest(above)).Over(k + n - above);
            while (above < n && instance[above] > t)
            {
                above++;
                t = (total - instance.Heaviest(above)).Over(k + n - above);
            }

            tops[k - 1] = instance.Heaviest(k) + T.Min(t, maximinUpper).Times(k);
            if (t < maximinUpper)
            {
                var rest = instance.Heaviest(above) - instance.Heaviest(k) + (t + T.One).Times(n - above);
                tops[k - 1] = T.Max(tops[k - 1], total - rest);
            }
        }

        return new WelfareCeiling<T>(tops);
    }

    /// <summary>The proven share, for loads that come heaviest first.</summary>
    public int RatioOf(ReadOnlySpan<T> loads)
    {
        var sum = T.Zero;
        var worstSum = T.One;
        var worstTop = T.One;
        for (var k = 0; k < loads.Length; k++)
        {
            sum += loads[k];
            if (Whole.IsLess(sum, tops[k], worstSum, worstTop))
            {
                worstSum = sum;
                worstTop = tops[k];
            }
        }

        return Ratio.Of(worstSum, worstTop);
    }

    /// <summary>The least share and then the sum of the shares, unrounded, to guide a search.</summary>
    public (double Least, double Sum) Merit(ReadOnlySpan<T> loads)
    {
        var sum = T.Zero;
        var least = 1.0;
        var shares = 0.0;
        for (var k = 0; k < loads.Length; k++)
        {
            sum += loads[k];
            var share = (double)long.CreateTruncating(sum >> _shift) / long.CreateTruncating(tops[k] >> _shift);
            least = share < least ? share : least;
            shares += share;
        }

        return (least, shares);
    }
}
