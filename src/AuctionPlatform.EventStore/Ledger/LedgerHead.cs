using System.Buffers.Binary;
using System.Security.Cryptography;
using AuctionPlatform.Audit;
using AuctionPlatform.EventStore.Sealing;
using Npgsql;

namespace AuctionPlatform.EventStore.Ledger;

/// <summary>
/// The ledger at one committed size. Its row is tagged, so a node builds on no tree and signs no root that it did not
/// make itself.
/// </summary>
public sealed class LedgerHead
{
    // One statement, so that "nothing is owed" is true of this very head.
    private const string Select = """
        select size, frontier, tag, exists (select from auction.ledger_owed) from auction.ledger_head where only_row
        """;

    private readonly byte[] _frontier;

    internal LedgerHead(MerkleFrontier tree)
    {
        Size = tree.Size;
        Root = tree.Root();
        _frontier = tree.Hashes.ToArray();
    }

    public long Size { get; }

    public ReadOnlyMemory<byte> Root { get; }

    /// <exception cref="DamagedLedgerException">The row is missing, or was changed.</exception>
    internal static async Task<(LedgerHead Head, bool IsOwedMore)> ReadAsync(NpgsqlConnection connection, MasterKey key)
    {
        await using var command = connection.Command(Select);
        var rows = await command.PollAsync(row =>
            (Open(key, row.GetInt64(0), row.GetFieldValue<byte[]>(1), row.GetFieldValue<byte[]>(2)), row.GetBoolean(3))
        );
        return rows is [var only] ? only : throw new DamagedLedgerException("its head is missing");
    }

    internal MerkleFrontier Tree() => new(Size, _frontier);

    internal byte[] Tag(MasterKey key) => TagOf(key, Size, _frontier);

    private static LedgerHead Open(MasterKey key, long size, byte[] frontier, byte[] tag)
    {
        // An empty ledger claims nothing, and its row is made with the table.
        if (size == 0)
        {
            return new(new MerkleFrontier());
        }

        return CryptographicOperations.FixedTimeEquals(tag, TagOf(key, size, frontier))
            ? new(new MerkleFrontier(size, frontier))
            : throw new DamagedLedgerException("its head is not the one that was written");
    }

    private static byte[] TagOf(MasterKey key, long size, byte[] frontier)
    {
        Span<byte> sizeBytes = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64BigEndian(sizeBytes, size);
        var hmac = key.Hmac;
        hmac.AppendData([.. "head"u8, .. sizeBytes, .. frontier]);
        return hmac.GetHashAndReset();
    }
}
