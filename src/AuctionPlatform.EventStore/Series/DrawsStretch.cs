using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Series;

/// <summary>Checks the tags of the batches of draws from <paramref name="first"/> on, each by itself.</summary>
internal sealed class DrawsStretch(MasterKey key, string stream, int first, int end) : IStretch
{
    private int _next = first;
    private string? _fault;

    public string? Fault => _fault ?? (_next < end ? $"batch {_next} is missing" : null);

    public void Take(EventRow row)
    {
        if (_fault is not null || row.Version != _next + 1)
        {
            return;
        }

        if (!StoredDraws.ChainAt(key, stream, _next).TryAccept(row.Stored))
        {
            _fault = $"batch {_next} is not the one that was written";
        }

        _next++;
    }
}
