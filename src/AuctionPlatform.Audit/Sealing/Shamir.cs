namespace AuctionPlatform.Audit;

/// <summary>
/// Shamir's sharing, byte by byte, in the field of AES: GF(2^8) modulo x^8 + x^4 + x^3 + x + 1. A polynomial with k
/// coefficients is fixed by any k of its values, and k − 1 of them fit every constant term, which is the secret.
/// </summary>
internal static class Shamir
{
    /// <summary>The share at a point from 1 to 255.</summary>
    /// <param name="secret">The constant terms.</param>
    /// <param name="coefficients">
    /// The terms of degree 1, then of degree 2 and so on, each as long as the secret.
    /// </param>
    /// <param name="point">Where the polynomials are evaluated.</param>
    public static byte[] Share(ReadOnlySpan<byte> secret, ReadOnlySpan<byte> coefficients, byte point)
    {
        var share = secret.ToArray();
        byte power = 1;
        for (var start = 0; start < coefficients.Length; start += secret.Length)
        {
            power = Multiply(power, point);
            AddMultiple(share, coefficients.Slice(start, secret.Length), power);
        }

        return share;
    }

    /// <summary>The secret behind shares at distinct points, by Lagrange's formula at 0.</summary>
    public static byte[] Combine(IReadOnlyList<(byte Point, byte[] Share)> shares)
    {
        var secret = new byte[shares[0].Share.Length];
        foreach (var (point, share) in shares)
        {
            byte weight = 1;
            foreach (var (other, _) in shares.Where(other => other.Point != point))
            {
                weight = Multiply(weight, Multiply(other, Invert((byte)(other ^ point))));
            }

            AddMultiple(secret, share, weight);
        }

        return secret;
    }

    private static void AddMultiple(Span<byte> sum, ReadOnlySpan<byte> term, byte factor)
    {
        for (var place = 0; place < sum.Length; place++)
        {
            sum[place] ^= Multiply(term[place], factor);
        }
    }

    // Masks stand in for branches and tables, so that the time taken says nothing of a secret.
    private static byte Multiply(byte left, byte right)
    {
        var product = 0;
        int shifted = left;
        for (var bit = 0; bit < 8; bit++)
        {
            product ^= shifted & -((right >> bit) & 1);
            shifted = (shifted << 1) ^ (0x11B & -(shifted >> 7));
        }

        return (byte)product;
    }

    // The inverse is the 254th power, and 254 = 2 + 4 + … + 128.
    private static byte Invert(byte value)
    {
        byte inverse = 1;
        for (var squaring = 0; squaring < 7; squaring++)
        {
            value = Multiply(value, value);
            inverse = Multiply(inverse, value);
        }

        return inverse;
    }
}
