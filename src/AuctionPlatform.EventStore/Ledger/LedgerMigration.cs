using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using Npgsql;

namespace AuctionPlatform.EventStore.Ledger;

/// <summary>
/// Enters the history from before the ledger, in the order in which it was stored. Nodes of this release may write
/// meanwhile: they owe their own leaves, and a stream owes at most one for each size.
/// </summary>
internal sealed class LedgerMigration(MasterKey key)
{
    // The ids are negative, so these come before any later leaf of the same stream that a running node owes.
    private const string Owe = """
        insert into auction.ledger_owed (id, tag, stream, size, ended_at, entry)
        select * from unnest($1::bigint[], $2::bytea[], $3::text[], $4::int[], $5::timestamptz[], $6::text[])
        on conflict (stream, size) do update set id = excluded.id, entry = excluded.entry, tag = excluded.tag
        """;

    private readonly List<long> _ids = [];
    private readonly List<OwedLeaf> _leaves = [];
    private string? _stream;
    private TagChain? _chain;
    private bool _hasLeaf;

    /// <summary>The connection must be in the transaction that raises the format.</summary>
    public static async Task RunAsync(NpgsqlConnection connection, MasterKey key)
    {
        var migration = new LedgerMigration(key);
        await foreach (var page in AllEvents.PagesAsync(connection))
        {
            foreach (var row in page)
            {
                migration.Take(row);
            }

            await migration.FlushAsync(connection);
        }

        await new LedgerWriter(connection, key).CatchUpAsync();
    }

    private void Take(EventRow row)
    {
        if (row.Stream != _stream)
        {
            _stream = row.Stream;
            _chain = new(key, row.Stream);
            _hasLeaf = false;
        }

        if (_chain is null)
        {
            return;
        }

        if (!_chain.TryAccept(row.Stored))
        {
            GiveUpStream(row);
        }
        else if (_chain.LeafOf(row.Stored) is { } leaf)
        {
            Add(row, leaf);
        }
    }

    // The ledger vouches for no edited row. But a round with no leaf at all would be missed by every audit.
    private void GiveUpStream(EventRow row)
    {
        _chain = null;
        if (!_hasLeaf && Streams.IsRound(row.Stream))
        {
            var round = Streams.IdOf(row.Stream);
            Add(
                row,
                new()
                {
                    Type = LeafType.Damaged,
                    Round = round,
                    Size = 0,
                    At = row.StoredAt,
                }
            );
        }
    }

    private void Add(EventRow row, LedgerLeaf leaf)
    {
        _ids.Add(long.MinValue + row.Position);
        _leaves.Add(OwedLeaf.Of(key, row.Stream, leaf with { Migrated = true }));
        _hasLeaf = true;
    }

    private async Task FlushAsync(NpgsqlConnection connection)
    {
        await connection.ExecuteAsync(Owe, [_ids.ToArray(), OwedLeaf.Tags(_leaves), .. OwedLeaf.Columns(_leaves)]);
        _ids.Clear();
        _leaves.Clear();
    }
}
