using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Series;

/// <summary>Reads parts of a series' log. No read grows with the log.</summary>
public sealed class SeriesReader(Database database)
{
    internal const string DropIndex = "drop index if exists auction.series_requests";

    internal const string Index =
        $"create index if not exists series_requests on auction.mt_events ({Request}) where {HasRequest};";

    private const string Request = """(left(data ->> 'request', 100) collate "C")""";

    private const string HasRequest = $"type in ('{SeriesEntered.Name}', '{SeriesSummed.Name}')";

    // One row at a time, from the end. Asked for the highest, a planner with old statistics sorts the whole log.
    internal const string LastSummary = $"""
        select asked::int - 1 from (select generate_series($2::bigint, 1, -1) as asked) backwards, lateral (
            select type from auction.mt_events where stream_id = $1 and version = asked offset 0) e
        where e.type = '{SeriesSummed.Name}' limit 1
        """;

    private const string Requests = $"""
        select key, e.version::int - 1 from unnest($1::text[]) key, lateral (
            select version from auction.mt_events where {HasRequest} and {Request} = key offset 0) e
        """;

    private const string Scattered = $"""
        select {AllEvents.Columns} from auction.mt_events where stream_id = $1 and version = any ($2::bigint[])
        """;

    /// <summary>How many entries the log must have, by its fence and by the ledger. 0 if there is no such series.</summary>
    public Task<int> SizeAsync(string series) => LogOf(series).SizeAsync();

    /// <summary>A page of the log from an index on, with every tag checked.</summary>
    /// <exception cref="DamagedStreamException">A row is missing or was changed.</exception>
    public Task<Page<LoggedEntry>> ExportAsync(string series, int first, int limit) =>
        LogOf(series)
            .PageAsync(first, limit, (index, stored) => new LoggedEntry(index, Encoding.UTF8.GetString(stored.Entry)));

    /// <summary>The entries at these indexes, which are known to exist, in the order given.</summary>
    /// <exception cref="DamagedStreamException">A row is missing or was changed.</exception>
    public async Task<List<StoredSeriesEntry>> EntriesAtAsync(string series, IReadOnlyCollection<int> indexes)
    {
        var stream = Streams.OfSeries(series);
        var rows = await database.Source.ListAsync(
            Scattered,
            [stream, indexes.Select(index => index + 1L).ToArray()],
            AllEvents.ReadRow
        );
        var byIndex = rows.ToDictionary(row => (int)row.Version - 1, row => row.Stored);
        using var cipher = new StreamCipher(database.Key, stream);
        return
        [
            .. indexes.Select(index => StoredSeriesEntry.Open(cipher, index, byIndex.GetValueOrDefault(index)).Entry),
        ];
    }

    /// <summary>The index of the entry that each earlier request made, by its digest in base64.</summary>
    public async Task<Dictionary<string, int>> FindRequestsAsync(string[] digests)
    {
        var rows = await database.Source.ListAsync(Requests, [digests], row =>
            (Digest: row.GetString(0), Index: row.GetInt32(1))
        );
        return rows.DistinctBy(row => row.Digest).ToDictionary();
    }

    /// <summary>The rows from the last summary on, and the index of the first of them. None if there is no such series.</summary>
    internal async Task<(int First, IReadOnlyList<StoredEvent> Rows)> TailAsync(string series)
    {
        var log = LogOf(series);
        var size = await log.SizeAsync();
        if (size == 0)
        {
            return (0, []);
        }

        var summaries = await database.Source.ListAsync(LastSummary, [log.Name, (long)size], row => row.GetInt32(0));
        var first = summaries.SingleOrDefault();
        return (first, await log.ReadAsync(first, size - first));
    }

    private LongStream LogOf(string series) => new(database, Streams.OfSeries(series));
}
