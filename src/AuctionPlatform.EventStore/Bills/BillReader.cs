using System.Globalization;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Bills;

/// <summary>
/// Reads any stretch of a bill with its tags checked. A tag covers the one before it, so that is all that it needs of
/// the earlier entries.
/// </summary>
public sealed class BillReader(Database database)
{
    private const string LeastSize = """
        select greatest(
            0,
            (select version from auction.mt_streams where id = $1),
            (select size from auction.ledger where stream = $1 order by size desc limit 1),
            (select size from auction.ledger_owed where stream = $1 order by size desc limit 1))::int
        """;

    private const string Stretch = $"""
        select {AllEvents.Columns} from auction.mt_events
        where stream_id = $1 and version between $2 and $3 order by version
        """;

    /// <summary>A page of a bill's log, from the index <paramref name="first"/> on.</summary>
    /// <exception cref="DamagedStreamException">A row is missing or was changed.</exception>
    public async Task<Page<OpenedBillEntry>> ExportAsync(string bidder, int first, int limit)
    {
        var stream = Streams.OfBill(bidder);
        var size = await SizeAsync(stream);
        var events = await ReadAsync(stream, first, Math.Clamp(size - first, 0, limit));
        var end = first + events.Count;

        using var cipher = new StreamCipher(database.Key, stream);
        return new(
            [.. events.Select((stored, place) => StoredBillEntry.Export(cipher, bidder, first + place, stored))],
            end < size ? (end - 1).ToString(CultureInfo.InvariantCulture) : null
        );
    }

    /// <exception cref="DamagedStreamException">Its row is missing or was changed.</exception>
    public async Task<StoredBillEntry> EntryAsync(string bidder, int index)
    {
        var stream = Streams.OfBill(bidder);
        var events = await ReadAsync(stream, index, 1);
        using var cipher = new StreamCipher(database.Key, stream);
        return StoredBillEntry.Open(cipher, bidder, index, events[0]);
    }

    /// <summary>How many entries a bill must have, by its fence and by the ledger.</summary>
    internal async Task<int> SizeAsync(string stream) =>
        (await database.Source.ListAsync(LeastSize, [stream], row => row.GetInt32(0))).Single();

    internal async Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream, int first, int count)
    {
        if (count == 0)
        {
            return [];
        }

        var rows = await database.Source.ListAsync(Stretch, [stream, first, first + count], AllEvents.ReadRow);
        var check = new BillStretch(database.Key, stream, first, first + count);
        rows.ForEach(check.Take);
        return check.Fault is { } fault
            ? throw new DamagedStreamException(fault)
            : [.. rows.TakeLast(count).Select(row => row.Stored!)];
    }
}

/// <summary>A check of some of a stream's rows, which takes them in order.</summary>
internal interface IStretch
{
    /// <summary>What is wrong with the rows taken, if they are all that there are.</summary>
    string? Fault { get; }

    void Take(EventRow row);
}

/// <summary>Checks the rows of the entries from <paramref name="first"/> on. It takes the row before them too.</summary>
internal sealed class BillStretch(MasterKey key, string stream, int first, int end) : IStretch
{
    private TagChain? _chain = first == 0 ? new(key, stream) : null;
    private string? _fault;

    public string? Fault => _fault ?? (NextIndex < end ? $"entry {NextIndex} is missing" : null);

    private int NextIndex => _chain?.Size ?? (first - 1);

    public void Take(EventRow row)
    {
        if (_fault is not null)
        {
            return;
        }

        var index = NextIndex;
        if (row.Version != index + 1)
        {
            _fault = $"entry {index} is missing";
        }
        else if (_chain is null && row.Stored is { Tag.Length: TagChain.TagBytes })
        {
            _chain = new(key, stream, first, row.Stored.Tag);
        }
        else if (_chain?.TryAccept(row.Stored) != true)
        {
            _fault = $"entry {index} is not the one that was written";
        }
    }
}
