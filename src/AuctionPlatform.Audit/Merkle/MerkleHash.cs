using System.Security.Cryptography;

namespace AuctionPlatform.Audit;

/// <summary>The two hashes of RFC 6962, section 2.1. Their prefixes keep a leaf from posing as a node.</summary>
internal static class MerkleHash
{
    public const int Bytes = SHA256.HashSizeInBytes;

    private const byte LeafPrefix = 0;
    private const byte NodePrefix = 1;

    // SHA256.HashData sets up a native context on each call, which costs more than hashing a node.
    [ThreadStatic]
    private static IncrementalHash? _sha256;

    private static IncrementalHash Sha256 => _sha256 ??= IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

    public static void Leaf(ReadOnlySpan<byte> entry, Span<byte> hash)
    {
        var sha = Sha256;
        sha.AppendData([LeafPrefix]);
        sha.AppendData(entry);
        sha.GetHashAndReset(hash);
    }

    /// <summary><paramref name="hash"/> may be the memory of either child.</summary>
    public static void Node(ReadOnlySpan<byte> left, ReadOnlySpan<byte> right, Span<byte> hash)
    {
        Span<byte> node = stackalloc byte[1 + (2 * Bytes)];
        node[0] = NodePrefix;
        left.CopyTo(node[1..]);
        right.CopyTo(node[(1 + Bytes)..]);
        var sha = Sha256;
        sha.AppendData(node);
        sha.GetHashAndReset(hash);
    }
}
