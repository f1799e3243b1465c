using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.EventStore.Series;

namespace AuctionPlatform.EventStore.Ledger;

/// <summary>Checks the tags of just those rows of bills and series that a stretch of the ledger added.</summary>
internal static class LongStreamInspection
{
    /// <summary>Whether the column <c>stream</c> names one that is too long to read whole.</summary>
    public const string IsLong =
        $"stream ^@ any (array['{BillEntry.NamePrefix}', '{SeriesEntry.NamePrefix}', '{DrawBatch.NamePrefix}'])";

    private const string Added = $"""
        with {PruneHorizon.WithLatest}
        select stream, coalesce((select max(size) from auction.ledger b where b.stream = l.stream and b.size < l.least), 0), size
        from (select stream, min(size) as least, max(size) as size from auction.ledger leaf
              where index >= $1 and index < $2 and {IsLong} and not {PruneHorizon.CoversLeaf} group by 1) l
        """;

    private const string Rows = $"""
        select e.* from unnest($1::varchar[], $2::int[], $3::int[]) as added (stream, first, size), lateral (
            select {AllEvents.Columns} from auction.mt_events
            where stream_id = added.stream and version between added.first and added.size order by version offset 0) e
        """;

    public static async Task<IEnumerable<LedgerFault>> RunAsync(Database database, long firstLeaf, long endLeaf)
    {
        var added = await database.Source.ListAsync(Added, [firstLeaf, endLeaf], row =>
            (Stream: row.GetString(0), First: row.GetInt32(1), End: row.GetInt32(2))
        );
        if (added.Count == 0)
        {
            return [];
        }

        var checks = added.ToDictionary(
            stretch => stretch.Stream,
            IStretch (stretch) =>
                Streams.IsDraws(stretch.Stream)
                    ? new DrawsStretch(database.Key, stretch.Stream, stretch.First, stretch.End)
                    : new ChainedStretch(database.Key, stretch.Stream, stretch.First, stretch.End)
        );
        await using var connection = await database.Source.OpenConnectionAsync();
        await using var command = connection.Command(
            Rows,
            added.Select(stretch => stretch.Stream).ToArray(),
            added.Select(stretch => stretch.First).ToArray(),
            added.Select(stretch => stretch.End).ToArray()
        );

        // A stretch may have a million rows, so none is kept.
        await using var reader = await command.ExecuteReaderAsync();
        while (await reader.ReadAsync())
        {
            var row = AllEvents.ReadRow(reader);
            checks[row.Stream].Take(row);
        }

        return checks
            .Where(check => check.Value.Fault is not null)
            .Select(check => new LedgerFault(check.Key, $"Its {check.Value.Fault}."));
    }
}
