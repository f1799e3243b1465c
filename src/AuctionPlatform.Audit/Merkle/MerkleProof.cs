namespace AuctionPlatform.Audit;

/// <summary>Checks RFC 6962 proofs with no tree at hand. A malformed proof is simply false.</summary>
public static class MerkleProof
{
    /// <summary>The hash of an entry as a leaf.</summary>
    public static byte[] LeafHash(ReadOnlySpan<byte> entry)
    {
        var hash = new byte[MerkleHash.Bytes];
        MerkleHash.Leaf(entry, hash);
        return hash;
    }

    /// <summary>
    /// Whether the base64 hashes prove that a leaf stands at <paramref name="index"/> of the tree with this size and
    /// root.
    /// </summary>
    public static bool ProvesInclusion(
        ReadOnlySpan<byte> leafHash,
        long index,
        long size,
        IReadOnlyList<string> proof,
        ReadOnlySpan<byte> root
    )
    {
        if (index < 0 || index >= size || leafHash.Length != MerkleHash.Bytes || Decode(proof) is not { } siblings)
        {
            return false;
        }

        return Climb(leafHash, index, size - 1, siblings) is { } reached && root.SequenceEqual(reached.Root);
    }

    /// <summary>Whether the base64 hashes prove that one tree extends an older one, which is not empty.</summary>
    public static bool ProvesConsistency(
        long oldSize,
        ReadOnlySpan<byte> oldRoot,
        long size,
        ReadOnlySpan<byte> root,
        IReadOnlyList<string> proof
    )
    {
        if (oldSize < 1 || oldSize > size || Decode(proof) is not { } hashes)
        {
            return false;
        }

        if (oldSize == size)
        {
            return hashes.Length == 0 && oldRoot.SequenceEqual(root);
        }

        // The climb starts at the old tree's last complete subtree. The proof omits it when that is the whole old tree.
        byte[][] path = long.IsPow2(oldSize) ? [oldRoot.ToArray(), .. hashes] : hashes;
        var level = (int)long.TrailingZeroCount(oldSize);
        return path is [{ Length: MerkleHash.Bytes } subtree, .. var siblings]
            && Climb(subtree, (oldSize - 1) >> level, (size - 1) >> level, siblings) is { } reached
            && oldRoot.SequenceEqual(reached.PrefixRoot)
            && root.SequenceEqual(reached.Root);
    }

    /// <summary>
    /// Hashes from a node up to the root, and also to the root of the prefix that ends with that node.
    /// Null unless the path needs exactly these siblings.
    /// </summary>
    private static (byte[] Root, byte[] PrefixRoot)? Climb(
        ReadOnlySpan<byte> start,
        long node,
        long lastNode,
        byte[][] siblings
    )
    {
        var root = start.ToArray();
        var prefixRoot = start.ToArray();
        var used = 0;
        for (; lastNode > 0; node >>= 1, lastNode >>= 1)
        {
            var isRightChild = long.IsOddInteger(node);
            if (!isRightChild && node == lastNode)
            {
                continue;
            }

            if (used == siblings.Length)
            {
                return null;
            }

            var sibling = siblings[used++];
            if (isRightChild)
            {
                MerkleHash.Node(sibling, root, root);
                MerkleHash.Node(sibling, prefixRoot, prefixRoot);
            }
            else
            {
                MerkleHash.Node(root, sibling, root);
            }
        }

        return used == siblings.Length ? (root, prefixRoot) : null;
    }

    private static byte[][]? Decode(IReadOnlyList<string> proof)
    {
        byte[][] hashes = [.. proof.Select(hash => StrictBase64.Decode(hash) ?? [])];
        return hashes.All(hash => hash.Length == MerkleHash.Bytes) ? hashes : null;
    }
}
