using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Bills;

/// <summary>Reads parts of a bill's log. No read grows with the bill.</summary>
public sealed class BillReader(Database database)
{
    /// <summary>A page of a bill's log, from the index <paramref name="first"/> on.</summary>
    /// <exception cref="DamagedStreamException">A row is missing or was changed.</exception>
    public async Task<Page<OpenedBillEntry>> ExportAsync(string bidder, int first, int limit)
    {
        var log = LogOf(bidder);
        using var cipher = new StreamCipher(database.Key, log.Name);
        return await log.PageAsync(first, limit, (index, stored) =>
            StoredBillEntry.Export(cipher, bidder, index, stored)
        );
    }

    /// <exception cref="DamagedStreamException">Its row is missing or was changed.</exception>
    public async Task<StoredBillEntry> EntryAsync(string bidder, int index)
    {
        var log = LogOf(bidder);
        var events = await log.ReadAsync(index, 1);
        using var cipher = new StreamCipher(database.Key, log.Name);
        return StoredBillEntry.Open(cipher, bidder, index, events[0]);
    }

    internal LongStream LogOf(string bidder) => new(database, Streams.OfBill(bidder));
}
