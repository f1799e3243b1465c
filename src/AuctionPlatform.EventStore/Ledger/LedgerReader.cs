using System.Globalization;
using System.Numerics;
using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Rounds;
using Npgsql;

namespace AuctionPlatform.EventStore.Ledger;

/// <summary>
/// Leaves and proofs. The rows carry no tags, so each proof is checked against a head before it is given out.
/// </summary>
public sealed class LedgerReader(Database database)
{
    private const int HashBytes = SHA256.HashSizeInBytes;

    /// <summary>The leaves after an index, as they are stored. Their reader checks them against a checkpoint.</summary>
    public async Task<Page<LedgerEntry>> EntriesAsync(long after, int limit)
    {
        var rows = await database.Source.ListAsync(
            "select index, entry from auction.ledger where index > $1 order by index limit $2",
            [after, limit + 1],
            EntryOf
        );
        var next = rows.Count > limit ? rows[limit - 1].Index.ToString(CultureInfo.InvariantCulture) : null;
        return new([.. rows.Take(limit)], next);
    }

    /// <summary>How many of the first so many leaves end a round in the period.</summary>
    public async Task<long> CountEndingsAsync(Period period, long size)
    {
        var counts = await database.Source.ListAsync(
            "select count(*) from auction.ledger where ended_at >= $1 and ended_at < $2 and index < $3 and stream like 'round/%'",
            [period.Start(), period.End(), size],
            row => row.GetInt64(0)
        );
        return counts.Single();
    }

    /// <summary>The latest leaf of a stream that a head covers, or null.</summary>
    public async Task<LedgerEntry?> LastOfAsync(string stream, LedgerHead head, int upToSize = int.MaxValue)
    {
        var rows = await database.Source.ListAsync(
            "select index, entry from auction.ledger where stream = $1 and index < $2 and size <= $3 order by size desc limit 1",
            [stream, head.Size, upToSize],
            EntryOf
        );
        return rows.SingleOrDefault();
    }

    /// <exception cref="DamagedLedgerException">The rows do not prove it.</exception>
    public async Task<string[]> InclusionProofAsync(LedgerEntry leaf, LedgerHead head)
    {
        var proof = Base64(await HashesAsync(LeafRange.InclusionPath(leaf.Index, head.Size)));
        return MerkleProof.ProvesInclusion(HashOf(leaf.Entry), leaf.Index, head.Size, proof, head.Root.Span)
            ? proof
            : throw NotTheTree();
    }

    /// <summary>The proof between two sizes that the head covers.</summary>
    /// <exception cref="DamagedLedgerException">The rows do not prove it.</exception>
    public async Task<string[]> ConsistencyProofAsync(long from, long to, LedgerHead head)
    {
        var root = await RootAtAsync(to, head);
        return (await ProvePrefixAsync(from, to, root)).Proof;
    }

    /// <summary>The root of an earlier size, which the head extends.</summary>
    /// <exception cref="DamagedLedgerException">The rows do not prove it.</exception>
    public async Task<ReadOnlyMemory<byte>> RootAtAsync(long size, LedgerHead head)
    {
        if (size == head.Size)
        {
            return head.Root;
        }

        return size == 0 ? new MerkleFrontier().Root() : (await ProvePrefixAsync(size, head.Size, head.Root)).Root;
    }

    internal static LedgerEntry EntryOf(NpgsqlDataReader row) => new(row.GetInt64(0), row.GetString(1));

    private static byte[] HashOf(string entry) => MerkleProof.LeafHash(Encoding.UTF8.GetBytes(entry));

    private static string[] Base64(IEnumerable<byte[]> hashes) => [.. hashes.Select(Convert.ToBase64String)];

    private static DamagedLedgerException NotTheTree() => new("its leaves are not those that its head covers");

    /// <summary>A complete subtree's hash is kept in the row of its last leaf.</summary>
    private static byte[] HashOf(LeafRange subtree, Dictionary<long, (string Entry, byte[] Hashes)> rows)
    {
        if (!rows.TryGetValue(subtree.End - 1, out var last))
        {
            throw new DamagedLedgerException($"leaf {subtree.End - 1} is missing");
        }

        var level = BitOperations.Log2((ulong)subtree.Count);
        if (level == 0)
        {
            return HashOf(last.Entry);
        }

        var end = level * HashBytes;
        return last.Hashes.Length >= end ? last.Hashes[(end - HashBytes)..end] : throw NotTheTree();
    }

    private async Task<(byte[] Root, string[] Proof)> ProvePrefixAsync(
        long prefix,
        long size,
        ReadOnlyMemory<byte> root
    )
    {
        var hashes = await HashesAsync([new(0, prefix), .. LeafRange.ConsistencyPath(prefix, size)]);
        var proof = Base64(hashes.Skip(1));
        return MerkleProof.ProvesConsistency(prefix, hashes[0], size, root.Span, proof)
            ? (hashes[0], proof)
            : throw NotTheTree();
    }

    private async Task<byte[][]> HashesAsync(IReadOnlyList<LeafRange> nodes)
    {
        long[] lastLeaves = [.. nodes.SelectMany(node => node.Subtrees()).Select(subtree => subtree.End - 1)];
        var found = await database.Source.ListAsync(
            "select index, entry, hashes from auction.ledger where index = any ($1)",
            [lastLeaves],
            row => (row.GetInt64(0), (row.GetString(1), row.GetFieldValue<byte[]>(2)))
        );
        var rows = found.ToDictionary();
        return [.. nodes.Select(RootOf)];

        byte[] RootOf(LeafRange node)
        {
            byte[] frontier = [.. node.Subtrees().SelectMany(subtree => HashOf(subtree, rows))];
            return new MerkleFrontier(node.Count, frontier).Root();
        }
    }
}
