using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Ledger;

/// <summary>
/// A leaf that has no index yet. Its tag shows that a node made it: otherwise whoever can write to the database could
/// have any leaf signed.
/// </summary>
internal sealed record OwedLeaf(string Stream, int Size, DateTimeOffset? EndedAt, string Entry, byte[] Tag)
{
    private const int TagBytes = 16;

    public static OwedLeaf Of(MasterKey key, string stream, LedgerLeaf leaf)
    {
        var endedAt = leaf.IsEnding || leaf.Draws is not null ? leaf.At.ToUniversalTime() : (DateTimeOffset?)null;
        var entry = leaf.Write();
        return new(stream, leaf.Size, endedAt, entry, TagOf(key, stream, leaf.Size, entry));
    }

    /// <summary>The leaves as arrays for <c>unnest</c>: stream, size, ended_at and entry.</summary>
    public static object[] Columns(IReadOnlyList<OwedLeaf> leaves) =>
        [
            leaves.Select(leaf => leaf.Stream).ToArray(),
            leaves.Select(leaf => leaf.Size).ToArray(),
            leaves.Select(leaf => leaf.EndedAt).ToArray(),
            leaves.Select(leaf => leaf.Entry).ToArray(),
        ];

    public static byte[][] Tags(IReadOnlyList<OwedLeaf> leaves) => [.. leaves.Select(leaf => leaf.Tag)];

    public bool IsAuthentic(MasterKey key) =>
        CryptographicOperations.FixedTimeEquals(Tag, TagOf(key, Stream, Size, Entry));

    private static byte[] TagOf(MasterKey key, string stream, int size, string entry)
    {
        Span<byte> sizeBytes = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(sizeBytes, size);
        var hmac = key.Hmac;
        hmac.AppendData([.. "owed"u8, .. sizeBytes, .. Encoding.UTF8.GetBytes($"{stream}\0{entry}")]);
        return hmac.GetHashAndReset()[..TagBytes];
    }
}
