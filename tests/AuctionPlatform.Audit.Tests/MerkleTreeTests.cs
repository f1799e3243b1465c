using System.Security.Cryptography;

namespace AuctionPlatform.Audit.Tests;

public sealed class MerkleTreeTests
{
    private static readonly byte[][] Entries = [.. Enumerable.Range(0, 2_600).Select(BitConverter.GetBytes)];
    private static readonly MerkleTree Tree = TreeOf(Entries);

    // Every small size, and those around the ends of the tree's pages.
    public static TheoryData<int> Sizes => [.. Enumerable.Range(1, 18), 511, 512, 513, 514, 1_024, 1_025, 2_049, 2_600];

    [Fact]
    public void An_empty_tree_has_the_hash_of_nothing() =>
        Assert.Equal(
            "47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=",
            Convert.ToBase64String(new MerkleTree().RootAt(0))
        );

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Every_past_root_is_the_one_that_the_RFC_defines(int size) =>
        Assert.Equal(RootByDefinition(Entries[..size]), Tree.RootAt(size));

    [Theory]
    [MemberData(nameof(Sizes))]
    public void An_inclusion_proof_holds_for_its_own_entry_alone(int size)
    {
        var root = RootByDefinition(Entries[..size]);
        for (var index = 0; index < size; index++)
        {
            var proof = Tree.InclusionProof(index, size);
            Assert.True(MerkleProof.ProvesInclusion(MerkleProof.LeafHash(Entries[index]), index, size, proof, root));
            Assert.False(MerkleProof.ProvesInclusion(MerkleProof.LeafHash("other"u8), index, size, proof, root));
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void A_consistency_proof_holds_for_the_true_past_alone(int size)
    {
        var root = RootByDefinition(Entries[..size]);
        for (var oldSize = 1; oldSize <= size; oldSize++)
        {
            var proof = Tree.ConsistencyProof(oldSize, size);
            Assert.True(MerkleProof.ProvesConsistency(oldSize, Tree.RootAt(oldSize), size, root, proof));
            Assert.False(MerkleProof.ProvesConsistency(oldSize, Tree.RootAt(oldSize - 1), size, root, proof));
        }
    }

    [Fact]
    public void A_tree_holds_each_entry_at_its_own_index_alone()
    {
        Assert.All(Enumerable.Range(0, Entries.Length), index => Assert.True(Tree.Holds(index, Entries[index])));
        Assert.All([-1, 1, Entries.Length], index => Assert.False(Tree.Holds(index, Entries[0])));
    }

    [Fact]
    public void A_size_that_the_tree_never_had_is_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Tree.RootAt(Tree.Size + 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => Tree.InclusionProof(3, 3));
        Assert.Throws<ArgumentOutOfRangeException>(() => Tree.ConsistencyProof(4, 3));
    }

    private static MerkleTree TreeOf(byte[][] entries)
    {
        var tree = new MerkleTree();
        Array.ForEach(entries, entry => tree.Append(entry));
        return tree;
    }

    private static byte[] RootByDefinition(byte[][] entries)
    {
        if (entries is [var only])
        {
            return SHA256.HashData([0, .. only]);
        }

        var split = 1;
        while (2 * split < entries.Length)
        {
            split *= 2;
        }

        return SHA256.HashData([1, .. RootByDefinition(entries[..split]), .. RootByDefinition(entries[split..])]);
    }
}
