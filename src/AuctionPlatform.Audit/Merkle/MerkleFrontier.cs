using System.Buffers;
using System.Numerics;
using System.Security.Cryptography;

namespace AuctionPlatform.Audit;

/// <summary>
/// The right edge of an RFC 6962 tree: the hash of one complete subtree for each bit of its size, largest first.
/// That is enough to append and to give the root, in O(log n) memory. It is not thread-safe.
/// </summary>
public sealed class MerkleFrontier
{
    private byte[] _hashes;

    /// <summary>An empty tree.</summary>
    public MerkleFrontier() => _hashes = [];

    /// <summary>Goes on from a tree whose <see cref="Size"/> and <see cref="Hashes"/> were saved.</summary>
    /// <exception cref="ArgumentException">They do not belong together.</exception>
    public MerkleFrontier(long size, ReadOnlySpan<byte> hashes)
    {
        if (size < 0 || hashes.Length != BytesAt(size))
        {
            throw new ArgumentException("A frontier has one hash for each bit of its size.", nameof(hashes));
        }

        Size = size;
        _hashes = hashes.ToArray();
    }

    /// <summary>The number of entries.</summary>
    public long Size { get; private set; }

    /// <summary>The subtrees' hashes, end to end.</summary>
    public ReadOnlySpan<byte> Hashes => _hashes.AsSpan(0, BytesAt(Size));

    /// <summary>The edge of a tree of which only the root is known, so that later leaves can be checked.</summary>
    /// <param name="known">The tree's size and root.</param>
    /// <param name="proof">The consistency proof from that size to the next, which holds the whole edge.</param>
    /// <exception cref="VerificationException">The proof does not give that root.</exception>
    public static MerkleFrontier At(LedgerCheckpoint known, IReadOnlyList<string> proof)
    {
        if (BitOperations.IsPow2(known.Size))
        {
            return new(known.Size, known.Root.Span);
        }

        // The proof runs from the smallest subtree upwards, and its second hash is the new leaf's.
        var subtrees = proof.Where((_, place) => place != 1).Reverse();
        byte[] hashes = [.. subtrees.SelectMany(hash => StrictBase64.Decode(hash) ?? [])];
        var frontier = hashes.Length == BytesAt(known.Size) ? new MerkleFrontier(known.Size, hashes) : null;
        return frontier is not null && known.Root.Span.SequenceEqual(frontier.Root())
            ? frontier
            : throw new VerificationException($"The proof does not fit the ledger's root at size {known.Size}.");
    }

    /// <summary>Adds an entry as the last leaf.</summary>
    /// <param name="entry">Its exact bytes.</param>
    /// <param name="completed">Gets the hash of each subtree of 2, 4, 8… leaves that ends with this leaf.</param>
    public void Append(ReadOnlySpan<byte> entry, IBufferWriter<byte>? completed = null)
    {
        var top = BytesAt(Size);
        if (top == _hashes.Length)
        {
            Array.Resize(ref _hashes, top + (2 * MerkleHash.Bytes));
        }

        MerkleHash.Leaf(entry, HashAt(top));
        Size++;
        for (var merges = BitOperations.TrailingZeroCount(Size); merges > 0; merges--)
        {
            var left = top - MerkleHash.Bytes;
            MerkleHash.Node(HashAt(left), HashAt(top), HashAt(left));
            completed?.Write(HashAt(left));
            top = left;
        }
    }

    /// <summary>The root of all the entries.</summary>
    public byte[] Root()
    {
        if (Size == 0)
        {
            return SHA256.HashData([]);
        }

        var last = BytesAt(Size) - MerkleHash.Bytes;
        var root = HashAt(last).ToArray();
        for (var left = last - MerkleHash.Bytes; left >= 0; left -= MerkleHash.Bytes)
        {
            MerkleHash.Node(HashAt(left), root, root);
        }

        return root;
    }

    private static int BytesAt(long size) => BitOperations.PopCount((ulong)size) * MerkleHash.Bytes;

    private Span<byte> HashAt(int offset) => _hashes.AsSpan(offset, MerkleHash.Bytes);
}
