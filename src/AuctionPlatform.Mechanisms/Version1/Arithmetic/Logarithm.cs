using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Bounds on log₂ in units of 2⁻³², from integer arithmetic alone. They compare products of many weights
/// with a known error, and the same way on every platform, which <c>Math.Log</c> does not promise.
/// </summary>
internal static class Logarithm
{
    public const int FractionBits = 32;

    /// <summary>How far <see cref="Below"/> may lie under the truth.</summary>
    public const long Error = 2;

    private const int TableBits = 8;
    private const ulong HalfLog2OfE = 0xB8AA_3B29_5C17_F0BB;
    private const ulong Margin = 1UL << 28;
    private static readonly ulong[] Table = [.. Enumerable.Range(1 << TableBits, 1 << TableBits).Select(BySquaring)];

    /// <summary>At most the logarithm of a positive value.</summary>
    public static long Below<T>(T value)
        where T : struct, IBinaryInteger<T>
    {
        // value = 2^exponent × leading/256 × (1 + r) with r < 2⁻⁸. Fractions are in units of 2⁻⁶⁴.
        var exponent = int.CreateTruncating(T.Log2(value));
        var mantissa =
            exponent <= 63
                ? ulong.CreateTruncating(value) << (63 - exponent)
                : ulong.CreateTruncating(value >> (exponent - 63));
        var leading = mantissa >> (63 - TableBits);
        var r = (mantissa << (TableBits + 1)) / leading;
        var r2 = High(r, r);
        var natural = r - (r2 / 2) + (High(r2, r) / 3) - (High(r2, r2) / 4);

        // The series and the table each err by under 2⁻⁴⁰, which the margin of 2⁻³⁶ covers.
        var fraction = (Int128)Table[leading - (1 << TableBits)] + (2 * High(natural, HalfLog2OfE)) - Margin;
        return ((long)exponent << FractionBits) + (long)(fraction >> (64 - FractionBits));
    }

    /// <summary>At least the logarithm of a positive value.</summary>
    public static long Above<T>(T value)
        where T : struct, IBinaryInteger<T> => Below(value) + Error;

    /// <summary>At most the logarithm of the product of positive values.</summary>
    public static long OfProduct<T>(ReadOnlySpan<T> values)
        where T : struct, IBinaryInteger<T>
    {
        long sum = 0;
        foreach (var value in values)
        {
            sum += Below(value);
        }

        return sum;
    }

    /// <summary>Close to 2 raised to a logarithm. It may guide a search, but proves nothing.</summary>
    public static double Power(long logarithm)
    {
        const double UnitInNats = 0.6931471805599453 / (1L << FractionBits);
        double x = (uint)logarithm * UnitInNats,
            series = 1;
        for (var term = 13; term > 0; term--)
        {
            series = 1 + (series * x / term);
        }

        return series
            * BitConverter.Int64BitsToDouble((Math.Clamp(logarithm >> FractionBits, -1000, 1000) + 1023) << 52);
    }

    private static ulong High(ulong left, ulong right) => Math.BigMul(left, right, out _);

    // Squaring a number in [1, 2) doubles its logarithm, and so shifts the next bit out of it.
    private static ulong BySquaring(int leading)
    {
        ulong value = (ulong)leading << (62 - TableBits),
            logarithm = 0;
        for (var bit = 63; bit >= 12; bit--)
        {
            value = (ulong)(Math.BigMul(value, value) >> 62);
            var carry = value >> 63;
            logarithm |= carry << bit;
            value >>= (int)carry;
        }

        return logarithm;
    }
}
