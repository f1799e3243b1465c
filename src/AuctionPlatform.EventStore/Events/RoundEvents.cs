using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Events;

/// <summary>A round's state, with the means to turn its next entry into a sealed, tagged event.</summary>
public sealed class RoundEvents : IDisposable
{
    private readonly List<(int Index, byte[] Text)> _termEntries = [];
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

    /// <summary>The entries that set its terms, which bidders ask for.</summary>
    public IReadOnlyList<(int Index, byte[] Text)> TermEntries => _termEntries;

    /// <summary>The round as callers see it at a given time, with the digest that only its entries' text gives.</summary>
    public RoundView ViewAt(DateTimeOffset now)
    {
        var view = State.ViewAt(now);
        if (view.BidsFrom == BidSource.Operator)
        {
            return view;
        }

        var indexes = State.Amendments.Select(amendment => amendment.Index).Prepend(0);
        return view with { TermsDigest = TermsDigests.Of(indexes.Select(Chain.Tree.LeafHashAt)) };
    }

    /// <summary>Folds a stored event, once its tag shows that a node wrote it here.</summary>
    public void Accept(StoredEvent stored)
    {
        Chain.Accept(stored);
        Evolve(EntryText.Read(stored.Entry), stored);
    }

    /// <summary>Folds a new entry, and returns the event to store for it.</summary>
    public StoredEvent Add(Entry entry, byte[]? secret = null, byte[]? request = null)
    {
        var stored = EventTypes.NewFor(entry);
        stored.Secret = secret;
        stored.Request = request;
        Evolve(entry, stored);
        stored.Bids = State.BidCount;
        return Chain.Extend(stored);
    }

    public void Dispose() => Cipher.Dispose();

    private void Evolve(Entry entry, StoredEvent stored)
    {
        if (_state is null)
        {
            _state = new(entry);
        }
        else
        {
            _state.Evolve(entry);
        }

        if (EntryTypes.Of(entry).SetsTerms)
        {
            _termEntries.Add((entry.Index, stored.Entry));
        }
    }
}
