using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Events;

/// <summary>A check of some of a stream's rows, which takes them in order.</summary>
internal interface IStretch
{
    /// <summary>What is wrong with the rows taken, if they are all that there are.</summary>
    string? Fault { get; }

    void Take(EventRow row);
}

/// <summary>Checks the rows of the entries from <paramref name="first"/> on. It takes the row before them too.</summary>
internal sealed class ChainedStretch(MasterKey key, string stream, int first, int end) : IStretch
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
