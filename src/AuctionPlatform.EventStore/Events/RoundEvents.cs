using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Events;

/// <summary>A round's state, with the means to turn its next entry into a sealed, tagged event.</summary>
public sealed class RoundEvents : IDisposable
{
    private RoundState? _state;

    /// <summary>Starts empty.</summary>
    public RoundEvents(MasterKey key, string id)
    {
        Name = Streams.OfRound(id);
        Chain = new(key, Name);
        Cipher = new(key, Name);
    }

    public string Name { get; }

    public TagChain Chain { get; }

    public StreamCipher Cipher { get; }

    public RoundState State => _state ?? throw new InvalidOperationException($"{Name} has no entries.");

    /// <summary>Folds a stored event, once its tag shows that a node wrote it here.</summary>
    public void Accept(StoredEvent stored)
    {
        Chain.Accept(stored);
        Evolve(EntryText.Read(stored.Entry));
    }

    /// <summary>Folds a new entry, and returns the event to store for it.</summary>
    public StoredEvent Add(Entry entry, byte[]? secret = null, byte[]? request = null)
    {
        var stored = EventTypes.NewFor(entry);
        stored.Secret = secret;
        stored.Request = request;
        Evolve(entry);
        stored.Bids = State.BidCount;
        return Chain.Extend(stored);
    }

    public void Dispose() => Cipher.Dispose();

    private void Evolve(Entry entry)
    {
        if (_state is null)
        {
            _state = new(entry);
        }
        else
        {
            _state.Evolve(entry);
        }
    }
}
