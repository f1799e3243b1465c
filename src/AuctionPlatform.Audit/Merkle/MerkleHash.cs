using System.Security.Cryptography;
using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Audit;

/// <summary>The two hashes of RFC 6962, section 2.1. Their prefixes keep a leaf from posing as a node.</summary>
internal static class MerkleHash
{
    public const int Bytes = SHA256.HashSizeInBytes;

    private const byte LeafPrefix = 0;
    private const byte NodePrefix = 1;

    public static void Leaf(ReadOnlySpan<byte> entry, Span<byte> hash) => QuickSha256.Hash([LeafPrefix], entry, hash);

    /// <summary><paramref name="hash"/> may be the memory of either child.</summary>
    public static void Node(ReadOnlySpan<byte> left, ReadOnlySpan<byte> right, Span<byte> hash)
    {
        Span<byte> node = stackalloc byte[1 + (2 * Bytes)];
        node[0] = NodePrefix;
        left.CopyTo(node[1..]);
        right.CopyTo(node[(1 + Bytes)..]);
        QuickSha256.Hash(node, [], hash);
    }
}
