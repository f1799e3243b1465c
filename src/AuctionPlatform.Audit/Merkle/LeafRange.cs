using System.Numerics;

namespace AuctionPlatform.Audit;

/// <summary>A node of an RFC 6962 tree, named by the leaves under it. With it a tree on disk can give proofs.</summary>
/// <param name="Start">The index of its first leaf.</param>
/// <param name="End">The index after its last leaf.</param>
public readonly record struct LeafRange(long Start, long End)
{
    /// <summary>How many leaves it has.</summary>
    public long Count => End - Start;

    /// <summary>The nodes whose hashes are the inclusion proof of a leaf, from the leaf upwards.</summary>
    public static IReadOnlyList<LeafRange> InclusionPath(long index, long size)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, size);
        var path = new Stack<LeafRange>(MostSteps(size));
        var node = new LeafRange(0, size);
        while (node.Count > 1)
        {
            node = node.Descend(index, path);
        }

        return path.ToArray();
    }

    /// <summary>The nodes whose hashes prove that a tree extends its first <paramref name="oldSize"/> leaves.</summary>
    public static IReadOnlyList<LeafRange> ConsistencyPath(long oldSize, long size)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(oldSize, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(oldSize, size);
        var path = new Stack<LeafRange>(MostSteps(size));
        var node = new LeafRange(0, size);
        while (node.End != oldSize)
        {
            node = node.Descend(oldSize - 1, path);
        }

        // A node that starts at 0 is the old tree, whose root the verifier has.
        if (node.Start > 0)
        {
            path.Push(node);
        }

        return path.ToArray();
    }

    /// <summary>The complete subtrees that make up the node, as in a <see cref="MerkleFrontier"/>.</summary>
    public IEnumerable<LeafRange> Subtrees()
    {
        for (var start = Start; start < End; )
        {
            var subtree = new LeafRange(start, start + LargestPowerOfTwo(End - start));
            yield return subtree;
            start = subtree.End;
        }
    }

    private static int MostSteps(long size) => BitOperations.Log2((ulong)size) + 1;

    private static long LargestPowerOfTwo(long atMost) => 1L << BitOperations.Log2((ulong)atMost);

    /// <summary>Steps into the child that holds <paramref name="index"/>, and adds its sibling to the path.</summary>
    private LeafRange Descend(long index, Stack<LeafRange> path)
    {
        var left = new LeafRange(Start, Start + LargestPowerOfTwo(Count - 1));
        var right = new LeafRange(left.End, End);
        var goesLeft = index < left.End;
        path.Push(goesLeft ? right : left);
        return goesLeft ? left : right;
    }
}
