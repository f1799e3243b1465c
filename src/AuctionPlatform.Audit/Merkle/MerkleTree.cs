using System.Numerics;
using System.Security.Cryptography;

namespace AuctionPlatform.Audit;

/// <summary>
/// An append-only RFC 6962 tree that gives the root and the proofs of any past size in O(log n) hashes.
/// It keeps 64 bytes for each entry, and not the entries. It is not thread-safe.
/// </summary>
public sealed class MerkleTree
{
    // Full pages are never copied, so no append costs more than one page, and none reaches the large object heap.
    private const int HashesPerPage = 1024;

    // The hash of every complete subtree, in the order in which appends complete them.
    private byte[][] _pages = [new byte[MerkleHash.Bytes]];

    /// <summary>The number of entries.</summary>
    public int Size { get; private set; }

    /// <summary>Adds an entry as the last leaf.</summary>
    public void Append(ReadOnlySpan<byte> entry)
    {
        var first = HashesBefore(Size);
        MerkleHash.Leaf(entry, Reserve(first));
        var completed = BitOperations.TrailingZeroCount(Size + 1);
        for (var level = 0; level < completed; level++)
        {
            var parent = Reserve(first + level + 1);
            MerkleHash.Node(Subtree(Size + 1 - (1 << level), level), Stored(first + level), parent);
        }

        Size++;
    }

    /// <summary>Whether the leaf at <paramref name="index"/> is exactly this entry.</summary>
    public bool Holds(int index, ReadOnlySpan<byte> entry)
    {
        if (index < 0 || index >= Size)
        {
            return false;
        }

        Span<byte> hash = stackalloc byte[MerkleHash.Bytes];
        MerkleHash.Leaf(entry, hash);
        return hash.SequenceEqual(Subtree(index + 1, 0));
    }

    /// <summary>The leaf hash of the entry at an index.</summary>
    internal byte[] LeafHashAt(int index)
    {
        RequireRange(index, 0, Size - 1, nameof(index));
        return Subtree(index + 1, 0).ToArray();
    }

    /// <summary>The root of the first <paramref name="size"/> entries.</summary>
    public byte[] RootAt(int size)
    {
        RequireRange(size, 0, Size, nameof(size));
        if (size == 0)
        {
            return SHA256.HashData([]);
        }

        var root = new byte[MerkleHash.Bytes];
        HashRange(0, size, root);
        return root;
    }

    /// <summary>
    /// The base64 hashes that lead from an entry up to the root of the first <paramref name="size"/> entries.
    /// </summary>
    public string[] InclusionProof(int index, int size)
    {
        RequireRange(size, 1, Size, nameof(size));
        RequireRange(index, 0, size - 1, nameof(index));
        return HashesOf(LeafRange.InclusionPath(index, size));
    }

    /// <summary>
    /// The base64 hashes which prove that the first <paramref name="size"/> entries extend the first
    /// <paramref name="oldSize"/>.
    /// </summary>
    public string[] ConsistencyProof(int oldSize, int size)
    {
        RequireRange(size, 1, Size, nameof(size));
        RequireRange(oldSize, 1, size, nameof(oldSize));
        return HashesOf(LeafRange.ConsistencyPath(oldSize, size));
    }

    private string[] HashesOf(IReadOnlyList<LeafRange> path)
    {
        var proof = new string[path.Count];
        Span<byte> hash = stackalloc byte[MerkleHash.Bytes];
        for (var step = 0; step < proof.Length; step++)
        {
            HashRange((int)path[step].Start, (int)path[step].End, hash);
            proof[step] = Convert.ToBase64String(hash);
        }

        return proof;
    }

    /// <summary>
    /// A node's leaves are one complete subtree for each bit of their count. Folds those from the right.
    /// </summary>
    private void HashRange(int start, int end, Span<byte> hash)
    {
        var level = BitOperations.TrailingZeroCount(end - start);
        Subtree(end, level).CopyTo(hash);
        for (end -= 1 << level; end > start; end -= 1 << level)
        {
            level = BitOperations.TrailingZeroCount(end - start);
            MerkleHash.Node(Subtree(end, level), hash, hash);
        }
    }

    /// <summary>The hash of the 2^level leaves before <paramref name="end"/>.</summary>
    private Span<byte> Subtree(int end, int level) => Stored(HashesBefore(end - 1) + level);

    private static long HashesBefore(int leaf) => (2L * leaf) - BitOperations.PopCount((uint)leaf);

    private Span<byte> Stored(long position) =>
        _pages[position / HashesPerPage].AsSpan((int)(position % HashesPerPage) * MerkleHash.Bytes, MerkleHash.Bytes);

    private Span<byte> Reserve(long position)
    {
        var (page, slot) = Math.DivRem(position, HashesPerPage);
        if (page == _pages.Length)
        {
            Array.Resize(ref _pages, 2 * _pages.Length);
        }

        if (page > 0 && slot == 0)
        {
            _pages[page] = new byte[HashesPerPage * MerkleHash.Bytes];
        }
        else if (slot * MerkleHash.Bytes == _pages[page].Length)
        {
            Array.Resize(ref _pages[page], 2 * _pages[page].Length);
        }

        return Stored(position);
    }

    private static void RequireRange(int value, int least, int most, string name)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, least, name);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, most, name);
    }
}
