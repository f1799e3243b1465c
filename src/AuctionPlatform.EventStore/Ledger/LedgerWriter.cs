using System.Buffers;
using System.Text;
using AuctionPlatform.EventStore.Sealing;
using Npgsql;

namespace AuctionPlatform.EventStore.Ledger;

/// <summary>
/// Enters owed leaves. One statement takes them from the queue, adds them and moves the head, if the head is still
/// where it was read. So each is entered exactly once however many nodes try, and no lock outlives a statement.
/// </summary>
internal sealed class LedgerWriter(NpgsqlConnection connection, MasterKey key)
{
    private const int BatchLeaves = 2_000;

    // Each lost race is another node's progress, so this many in a row means that something else is wrong.
    private const int MostLostRaces = 50;

    private const string ReadOwed = """
        select id, stream, size, ended_at, entry, tag,
          (select true from auction.ledger l where l.stream = o.stream and l.size = o.size) is not null
        from auction.ledger_owed o order by id limit $1
        """;

    private const string Enter = """
        with moved as (
          update auction.ledger_head set size = $2, frontier = $3, tag = $4 where only_row and size = $1 returning 1),
        taken as (delete from auction.ledger_owed where id = any ($5) and exists (select from moved)),
        entered as (
          insert into auction.ledger (index, hashes, stream, size, ended_at, entry)
          select $1 + place - 1, hashes, stream, size, ended_at, entry
          from unnest($6::bytea[], $7::text[], $8::int[], $9::timestamptz[], $10::text[])
            with ordinality as l (hashes, stream, size, ended_at, entry, place)
          where exists (select from moved))
        select exists (select from moved)
        """;

    /// <summary>How many leaves this writer has entered.</summary>
    public long Entered { get; private set; }

    /// <summary>The streams of owed rows that were dropped, as no node made them or they are entered already.</summary>
    public List<string> Dropped { get; } = [];

    /// <summary>Enters all that was owed when it was called, and returns a head that covers it.</summary>
    /// <exception cref="DamagedLedgerException">The ledger was changed.</exception>
    public async Task<LedgerHead> CatchUpAsync()
    {
        var lostRaces = 0;
        while (lostRaces < MostLostRaces)
        {
            var (head, isOwedMore) = await LedgerHead.ReadAsync(connection, key);
            if (!isOwedMore)
            {
                return head;
            }

            var rows = await ReadOwedAsync();
            var genuine = rows.ToLookup(row => !row.IsEntered && row.Leaf.IsAuthentic(key), row => row.Leaf);
            if (await TryEnterAsync(head, [.. genuine[true]], [.. rows.Select(row => row.Id)]) is not { } moved)
            {
                lostRaces++;
                continue;
            }

            Dropped.AddRange(genuine[false].Select(leaf => leaf.Stream));
            if (rows.Count < BatchLeaves)
            {
                return moved;
            }

            lostRaces = 0;
        }

        throw new TimeoutException("Other nodes kept moving the ledger's head.");
    }

    /// <summary>Adds leaves after a head, and takes the rows that owed them. Null if the head has moved.</summary>
    public async Task<LedgerHead?> TryEnterAsync(LedgerHead head, IReadOnlyList<OwedLeaf> leaves, long[] owedIds)
    {
        var tree = head.Tree();
        var completed = new ArrayBufferWriter<byte>();
        var hashes = new byte[leaves.Count][];
        for (var place = 0; place < leaves.Count; place++)
        {
            completed.ResetWrittenCount();
            tree.Append(Encoding.UTF8.GetBytes(leaves[place].Entry), completed);
            hashes[place] = completed.WrittenSpan.ToArray();
        }

        var next = new LedgerHead(tree);
        await using var command = connection.Command(
            Enter,
            [head.Size, next.Size, tree.Hashes.ToArray(), next.Tag(key), owedIds, hashes, .. OwedLeaf.Columns(leaves)]
        );

        // Never cancelled: PostgreSQL reports success for a commit that is cancelled while it waits for a standby.
        command.CommandTimeout = 0;
        try
        {
            if (await command.ListAsync(row => row.GetBoolean(0)) is not [true])
            {
                return null;
            }
        }
        catch (PostgresException taken) when (taken.SqlState == PostgresErrorCodes.UniqueViolation)
        {
            throw new DamagedLedgerException("it has leaves beyond its head");
        }

        Entered += leaves.Count;
        return next;
    }

    private async Task<List<(long Id, OwedLeaf Leaf, bool IsEntered)>> ReadOwedAsync()
    {
        await using var command = connection.Command(ReadOwed, BatchLeaves);
        return await command.ListAsync(row => (row.GetInt64(0), LeafOf(row), row.GetBoolean(6)));
    }

    private static OwedLeaf LeafOf(NpgsqlDataReader row) =>
        new(
            row.GetString(1),
            row.GetInt32(2),
            row.GetFieldValue<DateTimeOffset?>(3),
            row.GetString(4),
            row.GetFieldValue<byte[]>(5)
        );
}
