using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>An upper bound on the product of a core's loads.</summary>
/// <param name="Log">At least the logarithm of the best product.</param>
/// <param name="Loads">
/// Loads whose product is a bound too, and an exact one: it can show that a partition is the best.
/// </param>
internal sealed record NashBound<T>(long Log, T[] Loads)
    where T : struct, IBinaryInteger<T>
{
    private const int MaxExactFactors = 256;

    public static NashBound<T> Of(T[] loads) =>
        new(Logarithm.OfProduct<T>(loads) + (Logarithm.Error * loads.Length), loads);

    /// <summary>
    /// Compares two products exactly. Both lists are sorted the same way, so most equal factors face each other.
    /// </summary>
    public static int Compare(ReadOnlySpan<T> left, ReadOnlySpan<T> right)
    {
        var (leftProduct, rightProduct) = (BigInteger.One, BigInteger.One);
        for (var i = 0; i < left.Length; i++)
        {
            if (left[i] != right[i])
            {
                leftProduct *= Whole.Wide(left[i]);
                rightProduct *= Whole.Wide(right[i]);
            }
        }

        return leftProduct.CompareTo(rightProduct);
    }

    /// <summary>The bound for the whole, from that for its core.</summary>
    public NashBound<T> WithGiantsOf(Instance<T> whole)
    {
        var giants = whole.Weights[..(whole.Bundles - Loads.Length)];
        return giants.IsEmpty
            ? this
            : new(Log + Logarithm.OfProduct(giants) + (Logarithm.Error * giants.Length), [.. giants, .. Loads]);
    }

    /// <summary>
    /// How far the logarithm of these loads' product may lie under the best: 0 if they are proven the best.
    /// </summary>
    public long Gap(ReadOnlySpan<T> loads)
    {
        if (loads.Contains(T.Zero))
        {
            return long.MaxValue;
        }

        var gap = Log - Logarithm.OfProduct(loads);
        return gap <= 2 * Logarithm.Error * loads.Length && IsReachedBy([.. loads]) ? 0 : gap;
    }

    private bool IsReachedBy(T[] loads)
    {
        T[] bound = [.. Loads];
        StableSort.Descending(loads);
        StableSort.Descending(bound);
        return loads.Length <= MaxExactFactors ? Compare(loads, bound) >= 0 : loads.AsSpan().SequenceEqual(bound);
    }
}
