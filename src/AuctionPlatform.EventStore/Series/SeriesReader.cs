using System.Globalization;
using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Series;

/// <summary>Reads parts of a series' log. No read grows with the log.</summary>
public sealed class SeriesReader(Database database, BillReader stretches)
{
    internal const string DropIndex = "drop index if exists auction.series_requests";

    internal const string Index =
        $"create index if not exists series_requests on auction.mt_events ({Request}) where {HasRequest};";

    private const string Request = """(left(data ->> 'request', 100) collate "C")""";

    private const string HasRequest = $"type in ('{SeriesEntered.Name}', '{SeriesSummed.Name}')";

    private const string LastSummary = $"""
        select version::int - 1 from auction.mt_events
        where stream_id = $1 and version <= $2 and type || '' = '{SeriesSummed.Name}' order by version desc limit 1
        """;

    private const string Requests = $"""
        select key, e.version::int - 1 from unnest($1::text[]) key, lateral (
            select version from auction.mt_events where {HasRequest} and {Request} = key offset 0) e
        """;

    private const string Scattered = $"""
        select {AllEvents.Columns} from auction.mt_events where stream_id = $1 and version = any ($2::bigint[])
        """;

    /// <summary>How many entries the log must have, by its fence and by the ledger. 0 if there is no such series.</summary>
    public Task<int> SizeAsync(string series) => stretches.SizeAsync(Streams.OfSeries(series));

    /// <summary>A page of the log from an index on, with every tag checked. Null if there is no such series.</summary>
    /// <exception cref="DamagedStreamException">A row is missing or was changed.</exception>
    public async Task<Page<LoggedEntry>?> ExportAsync(string series, int first, int limit)
    {
        var size = await SizeAsync(series);
        var events = await stretches.ReadAsync(Streams.OfSeries(series), first, Math.Clamp(size - first, 0, limit));
        var end = first + events.Count;
        LoggedEntry[] items =
        [
            .. events.Select((stored, place) => new LoggedEntry(first + place, Encoding.UTF8.GetString(stored.Entry))),
        ];
        return size == 0 ? null : new(items, end < size ? (end - 1).ToString(CultureInfo.InvariantCulture) : null);
    }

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
        var stream = Streams.OfSeries(series);
        var size = await SizeAsync(series);
        if (size == 0)
        {
            return (0, []);
        }

        var first = (
            await database.Source.ListAsync(LastSummary, [stream, (long)size], row => row.GetInt32(0))
        ).SingleOrDefault();
        return (first, await stretches.ReadAsync(stream, first, size - first));
    }
}
