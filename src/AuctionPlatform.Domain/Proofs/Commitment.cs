using System.Security.Cryptography;
using System.Text;

namespace AuctionPlatform.Domain.Proofs;

/// <summary>SHA-256 of a salt and a number's text. It binds to the number and shows nothing of it.</summary>
public static class Commitment
{
    /// <summary>
    /// The only length of a salt. With any other, a digit could move between the number and the salt.
    /// </summary>
    public const int SaltBytes = 32;

    /// <summary>The commitment, in base64.</summary>
    /// <param name="salt">Exactly <see cref="SaltBytes"/> unguessable bytes.</param>
    /// <param name="number">The number's canonical text.</param>
    public static string Compute(ReadOnlySpan<byte> salt, string number)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(salt.Length, SaltBytes);
        return QuickSha256.Base64(salt, Encoding.UTF8.GetBytes(number));
    }

    internal static bool IsWellFormed(string commitment) =>
        commitment.Length == 44
        && Convert.TryFromBase64String(commitment, stackalloc byte[33], out var bytes)
        && bytes == SHA256.HashSizeInBytes;
}
