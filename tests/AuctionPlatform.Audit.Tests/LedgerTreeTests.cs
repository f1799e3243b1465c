using System.Buffers;
using System.Security.Cryptography;

namespace AuctionPlatform.Audit.Tests;

public sealed class LedgerTreeTests
{
    private const int Size = 70;

    private static readonly byte[][] Leaves = [.. Enumerable.Range(0, Size).Select(BitConverter.GetBytes)];

    [Fact]
    public void A_frontier_gives_the_root_of_the_definition_at_every_size_also_after_it_was_saved()
    {
        var frontier = new MerkleFrontier();
        Assert.Equal(SHA256.HashData([]), frontier.Root());
        foreach (var leaf in Leaves)
        {
            var completed = new ArrayBufferWriter<byte>();
            frontier = new(frontier.Size, frontier.Hashes);
            frontier.Append(leaf, completed);

            var end = frontier.Size;
            var widths = Enumerable.Range(1, 6).Select(level => 1 << level).Where(width => end % width == 0);
            Assert.Equal(HashOf(new(0, end)), frontier.Root());
            Assert.Equal(widths.SelectMany(width => HashOf(new(end - width, end))), completed.WrittenSpan.ToArray());
        }
    }

    [Fact]
    public void The_paths_of_a_stored_tree_are_the_proofs_of_a_tree_in_memory()
    {
        var tree = new MerkleTree();
        Array.ForEach(Leaves, leaf => tree.Append(leaf));
        for (var size = 1; size <= Size; size++)
        {
            for (var index = 0; index < size; index++)
            {
                Assert.Equal(tree.InclusionProof(index, size), Proof(LeafRange.InclusionPath(index, size)));
                Assert.Equal(tree.ConsistencyProof(index + 1, size), Proof(LeafRange.ConsistencyPath(index + 1, size)));
            }
        }

        static IEnumerable<string> Proof(IEnumerable<LeafRange> path) =>
            path.Select(node => Convert.ToBase64String(HashOf(node)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    [InlineData(200)]
    public void Lines_come_back_in_order_however_many_went_to_disk(int count)
    {
        var random = new Random(count);
        string[] given = [.. Enumerable.Range(0, count).Select(_ => random.GetString("aB €\t", random.Next(1, 5)))];
        using var lines = new SortedLines(linesInMemory: 7);
        Array.ForEach(given, lines.Add);

        Assert.Equal(given.Order(StringComparer.Ordinal), lines.Read());
        Assert.Equal(given.Order(StringComparer.Ordinal), lines.Read());
    }

    [Fact]
    public void Any_key_of_a_chain_of_handovers_leads_to_the_last_and_no_other_chain_is_followed()
    {
        LogSigner[] signers = [.. "abcx".Select(seed => new LogSigner("log", SHA256.HashData([(byte)seed])))];
        VerifierKey[] keys = [.. signers.Select(signer => VerifierKey.Parse(signer.VerifierKey))];
        string Handover(int from, int to) => KeyHandover.Sign(signers[from], signers[to], to, new byte[32]);
        string[] chain = [Handover(0, 1), Handover(1, 2)];

        Assert.All(keys[..3], key => Assert.Equal($"{keys[2]}", $"{LogKeys.Follow(key, chain).Current}"));
        var unsignedByOld = Handover(3, 1).Replace($"{keys[3]}", $"{keys[0]}");
        var unsignedByNew = Handover(0, 3).Replace($"{keys[3]}", $"{keys[1]}");
        (int Trusted, string[] Handovers)[] refused =
        [
            (3, chain),
            (0, [chain[1], chain[0]]),
            (0, [chain[0], Handover(3, 2)]),
            (0, [chain[0], Handover(1, 0)]),
            (0, [unsignedByOld]),
            (1, [unsignedByNew]),
            // The first key has leaked, and its thief hands the log to a key of its own.
            (1, [Handover(0, 3)]),
        ];
        Assert.All(refused, bad =>
            Assert.Throws<VerificationException>(() => LogKeys.Follow(keys[bad.Trusted], bad.Handovers))
        );
        Assert.Throws<VerificationException>(() => keys[0].OpenLedger(signers[0].Sign("spring", 1, new byte[32])));
        Assert.Throws<VerificationException>(() => keys[0].Open(signers[0].SignLedger(1, new byte[32])));
    }

    /// <summary>RFC 6962, section 2.1, word for word.</summary>
    private static byte[] HashOf(LeafRange node)
    {
        if (node.Count == 1)
        {
            return SHA256.HashData([0, .. Leaves[node.Start]]);
        }

        var left = 1;
        while (left * 2 < node.Count)
        {
            left *= 2;
        }

        var split = node.Start + left;
        return SHA256.HashData([1, .. HashOf(new(node.Start, split)), .. HashOf(new(split, node.End))]);
    }
}
