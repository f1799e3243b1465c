using System.Globalization;
using AuctionPlatform.Domain;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Events;

/// <summary>
/// A stream that is too long to read whole, such as a bill. Any stretch of it is read with its tags checked: a tag
/// covers the one before it, so that is all that a stretch needs of the earlier entries.
/// </summary>
internal sealed class LongStream(Database database, string name)
{
    private const string Stretch = $"""
        select {AllEvents.Columns} from auction.mt_events
        where stream_id = $1 and version between $2 and $3 order by version
        """;

    private const string PageEnd = """
        select coalesce(max(version), $2 + 1)::int from (
            select version, sum(bytes) over (order by version) - bytes as before from (
                select version, pg_column_size(data) as bytes from auction.mt_events
                where stream_id = $1 and version > $2 order by version limit $3) sizes) sums
        where before < $4
        """;

    private static readonly string LeastSize = $"select {PostgresEventStore.LeastSizeOf("$1")}::int";

    public string Name => name;

    /// <summary>How many entries it must have, by its fence and by the ledger. 0 if there is no such stream.</summary>
    public async Task<int> SizeAsync() =>
        (await database.Source.ListAsync(LeastSize, [name], row => row.GetInt32(0))).Single();

    /// <exception cref="DamagedStreamException">A row is missing or was changed.</exception>
    public async Task<IReadOnlyList<StoredEvent>> ReadAsync(int first, int count)
    {
        var rows = await database.Source.ListAsync(Stretch, [name, first, first + count], AllEvents.ReadRow);
        var check = new ChainedStretch(database.Key, name, first, first + count);
        rows.ForEach(check.Take);
        return check.Fault is { } fault
            ? throw new DamagedStreamException(fault)
            : [.. rows.TakeLast(count).Select(row => row.Stored!)];
    }

    /// <summary>A page from an index on. <paramref name="itemOf"/> is given each event with its index.</summary>
    /// <exception cref="DamagedStreamException">A row is missing or was changed.</exception>
    public async Task<Page<T>> PageAsync<T>(int first, int limit, Func<int, StoredEvent, T> itemOf)
    {
        var size = await SizeAsync();
        if (first >= size)
        {
            return new([], null);
        }

        var end = await PageEndAsync(first, Math.Min(limit, size - first), NodeLimits.PageBytes);
        var events = await ReadAsync(first, end - first);
        return new(
            [.. events.Select((stored, place) => itemOf(first + place, stored))],
            end < size ? (end - 1).ToString(CultureInfo.InvariantCulture) : null
        );
    }

    /// <summary>The index after a page, which ends early once its stored rows come to so many bytes.</summary>
    public async Task<int> PageEndAsync(int first, int limit, int bytes)
    {
        var ends = await database.Source.ListAsync(PageEnd, [name, (long)first, limit, bytes], row => row.GetInt32(0));
        return Math.Min(ends[0], first + limit);
    }
}
