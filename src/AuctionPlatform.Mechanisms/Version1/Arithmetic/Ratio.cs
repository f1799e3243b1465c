using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>A certificate's ratios, counted in ten-thousandths and rounded down.</summary>
internal static class Ratio
{
    public const int One = 10_000;
    private const int Places = 4;

    public static Exact ToExact(int ratio) => Exact.FromUnits(ratio, Places);

    public static int Of<T>(T part, T whole)
        where T : struct, IBinaryInteger<T> =>
        part >= whole ? One : int.CreateTruncating(Whole.Scale(part, T.CreateTruncating(One), whole));

    /// <summary>
    /// The ratio of two geometric means, given how far the logarithm of one product may lie under the other's.
    /// </summary>
    public static int OfMeans(long logGap, int factors)
    {
        var (low, high) = (0, One);
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            if (logGap <= GapFor(middle, factors))
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return logGap <= 0 ? One : low;
    }

    /// <summary>The widest gap for which <see cref="OfMeans"/> gives this ratio.</summary>
    public static long GapFor(int ratio, int factors) => factors * (Logarithm.Below(One) - Logarithm.Above(ratio));
}
