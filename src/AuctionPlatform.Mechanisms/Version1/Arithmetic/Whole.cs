using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>Arithmetic on whole numbers of any width, none of them negative.</summary>
internal static class Whole
{
    public static T Times<T>(this T value, long factor)
        where T : struct, IBinaryInteger<T> => value * T.CreateTruncating(factor);

    public static T Over<T>(this T value, long divisor)
        where T : struct, IBinaryInteger<T> => value / T.CreateTruncating(divisor);

    public static T DivideUp<T>(T value, T divisor)
        where T : struct, IBinaryInteger<T> => (value + divisor - T.One) / divisor;

    /// <summary>Whether a/b &lt; c/d, without overflow.</summary>
    public static bool IsLess<T>(T a, T b, T c, T d)
        where T : struct, IBinaryInteger<T> =>
        typeof(T) == typeof(long)
            ? Math.BigMul(long.CreateTruncating(a), long.CreateTruncating(d))
                < Math.BigMul(long.CreateTruncating(c), long.CreateTruncating(b))
            : Wide(a) * Wide(d) < Wide(c) * Wide(b);

    /// <summary>value × numerator / denominator, rounded down, without overflow on the way.</summary>
    public static T Scale<T>(T value, T numerator, T denominator)
        where T : struct, IBinaryInteger<T> =>
        typeof(T) == typeof(long)
            ? T.CreateTruncating(
                Math.BigMul(long.CreateTruncating(value), long.CreateTruncating(numerator))
                    / long.CreateTruncating(denominator)
            )
            : T.CreateTruncating(Wide(value) * Wide(numerator) / Wide(denominator));

    public static BigInteger Wide<T>(T value)
        where T : struct, IBinaryInteger<T> => BigInteger.CreateTruncating(value);

    public static T Least<T>(T[] values)
        where T : struct, IBinaryInteger<T>
    {
        var least = values[0];
        foreach (var value in values)
        {
            least = T.Min(least, value);
        }

        return least;
    }
}
