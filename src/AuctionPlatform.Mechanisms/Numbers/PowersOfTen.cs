using System.Numerics;

namespace AuctionPlatform.Mechanisms;

internal static class PowersOfTen
{
    private static readonly BigInteger[] Cached =
    [
        .. Enumerable.Range(0, 128).Select(exponent => BigInteger.Pow(10, exponent)),
    ];

    /// <summary>Those that fit 64 bits, by exponent.</summary>
    public static ReadOnlySpan<long> Narrow =>
        [
            1,
            10,
            100,
            1_000,
            10_000,
            100_000,
            1_000_000,
            10_000_000,
            100_000_000,
            1_000_000_000,
            10_000_000_000,
            100_000_000_000,
            1_000_000_000_000,
            10_000_000_000_000,
            100_000_000_000_000,
            1_000_000_000_000_000,
            10_000_000_000_000_000,
            100_000_000_000_000_000,
            1_000_000_000_000_000_000,
        ];

    public static BigInteger Wide(int exponent) =>
        exponent < Cached.Length ? Cached[exponent] : BigInteger.Pow(10, exponent);
}
