using System.Security.Cryptography;

namespace AuctionPlatform.Domain.Proofs;

/// <summary>
/// SHA-256 on a context that each thread keeps. Setting one up costs more than hashing a short input.
/// </summary>
public static class QuickSha256
{
    private const int ShortBytes = 512;

    [ThreadStatic]
    private static IncrementalHash? _context;

    /// <summary>
    /// Hashes <paramref name="head"/> and then <paramref name="tail"/>, which <paramref name="hash"/> may overlap.
    /// </summary>
    public static void Hash(ReadOnlySpan<byte> head, ReadOnlySpan<byte> tail, Span<byte> hash)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(hash.Length, SHA256.HashSizeInBytes);
        _context ??= IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Append(_context, head, tail);
        _context.GetHashAndReset(hash);
    }

    /// <summary>The same hash, in base64.</summary>
    public static string Base64(ReadOnlySpan<byte> head, ReadOnlySpan<byte> tail)
    {
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        Hash(head, tail, hash);
        return Convert.ToBase64String(hash);
    }

    // A native call costs more than joining two short inputs.
    private static void Append(IncrementalHash context, ReadOnlySpan<byte> head, ReadOnlySpan<byte> tail)
    {
        if (head.Length > ShortBytes - tail.Length)
        {
            context.AppendData(head);
            context.AppendData(tail);
            return;
        }

        Span<byte> joined = stackalloc byte[head.Length + tail.Length];
        head.CopyTo(joined);
        tail.CopyTo(joined[head.Length..]);
        context.AppendData(joined);
    }
}
