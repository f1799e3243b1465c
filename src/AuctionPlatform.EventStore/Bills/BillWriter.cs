using System.Text;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Ledger;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Bills;

/// <summary>
/// The writer of one bill. Unlike a <see cref="SealedLog{TEntry}"/> it folds nothing: it goes on from the last entry,
/// so a long bill opens as fast as a short one. It takes one call at a time.
/// </summary>
public sealed class BillWriter(StreamServices services, BillReader reader, string bidder) : IDisposable
{
    private readonly string _name = Streams.OfBill(bidder);
    private readonly StreamCipher _cipher = new(services.Key, Streams.OfBill(bidder));
    private readonly TagChain _digests = new(services.Key, Streams.OfBill(bidder));
    private StoredEvent? _last;

    /// <summary>False until it is read, and again after an append that was not stored.</summary>
    public bool IsLoaded { get; private set; }

    public int Size { get; private set; }

    public DateTimeOffset LastAt { get; private set; }

    /// <exception cref="DamagedStreamException">Its last row is missing or was changed.</exception>
    public async Task LoadAsync()
    {
        var log = reader.LogOf(bidder);
        var size = await log.SizeAsync();
        _last = size == 0 ? null : (await log.ReadAsync(size - 1, 1))[0];
        LastAt = _last is null ? DateTimeOffset.MinValue : EntryField.At(_last.Entry);
        Size = size;
        IsLoaded = true;
    }

    /// <summary>The keyed digest by which a repeat of a request is found.</summary>
    public byte[] Digest(string request) => _digests.Digest(Encoding.UTF8.GetBytes(request));

    public StoredBillEntry Open(FoundEntry found) => StoredBillEntry.Open(_cipher, bidder, found.Index, found.Stored);

    /// <summary>Commits entries together, with one leaf in the ledger for them all.</summary>
    public async Task<Commit> AppendAsync(IReadOnlyList<(StoredBillEntry Entry, byte[]? Request)> entries)
    {
        IsLoaded = false;
        var chain = _last is null ? new TagChain(services.Key, _name) : new(services.Key, _name, Size, _last.Tag);
        var previous = _last is null ? null : BillEntry.HashOf(_last.Entry);
        var events = new StoredEvent[entries.Count];
        foreach (var (place, (entry, request)) in entries.Index())
        {
            var stored = entry.Seal(_cipher, previous);
            stored.Request = request;
            events[place] = chain.Extend(stored);
            previous = BillEntry.HashOf(stored.Entry);
        }

        var last = entries[^1].Entry.Entry;
        events[^1].Leaf = StreamLeaves.OfBill(last, events[^1], previous!);
        var fate = await services.Journal.AppendTo(_name, Size).Append(events);
        if (fate == Commit.Stored)
        {
            _last = events[^1];
            Size = chain.Size;
            LastAt = last.At;
            IsLoaded = true;
        }

        return fate;
    }

    public void Dispose() => _cipher.Dispose();
}
