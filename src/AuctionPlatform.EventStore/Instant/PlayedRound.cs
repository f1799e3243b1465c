using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore.Instant;

/// <summary>A finished instant round, with nothing sealed yet.</summary>
/// <param name="Stream">The name of its stream.</param>
/// <param name="Request">The digest by which a repeat of its request is recognised.</param>
/// <param name="Entries">Each entry's exact text.</param>
/// <param name="Amounts">The amounts of the bids, which are the entries from index 1 on.</param>
/// <param name="Seed">The source of its salts.</param>
/// <param name="Outcome">Null if it was cancelled.</param>
public sealed record PlayedRound(
    string Stream,
    byte[]? Request,
    IReadOnlyList<byte[]> Entries,
    IReadOnlyList<string> Amounts,
    SaltSeed Seed,
    OutcomeSecret? Outcome
)
{
    /// <summary>Every commitment in the entries, in their order, from a writer that has just computed them.</summary>
    public IReadOnlyList<string>? KnownCommitments { get; init; }

    /// <summary>One sealed and tagged event for each entry, as any other round has.</summary>
    public StoredEvent[] Events(MasterKey key)
    {
        var chain = new TagChain(key, Stream);
        using var cipher = new StreamCipher(key, Stream);
        var events = new StoredEvent[Entries.Count];
        for (var index = 0; index < events.Length; index++)
        {
            var stored = EventTypes.NewFor(Entries[index]);
            stored.Request = index == 0 ? Request : null;
            stored.Secret = SecretOf(stored, index, cipher);
            stored.Bids = Math.Min(index, Amounts.Count);
            events[index] = chain.Extend(stored);
        }

        return events;
    }

    /// <summary>Every commitment in the entries, in their order.</summary>
    internal IEnumerable<string> Commitments()
    {
        if (KnownCommitments is not null)
        {
            return KnownCommitments;
        }

        var ofBids = Enumerable.Range(1, Amounts.Count).Select(index => BidAt(index).Commit());
        return ofBids.Concat(Outcome?.Commit().Select(award => award.Commitment) ?? []);
    }

    private BidSecret BidAt(int index) => new(Amounts[index - 1], Seed.OfBid(index));

    private byte[]? SecretOf(StoredEvent stored, int index, StreamCipher cipher) =>
        stored switch
        {
            RoundEvent<BidPlaced> => BidAt(index).Seal(cipher, index, EntryField.Text(stored.Entry, "bidder"u8)!),
            RoundEvent<Settled> => Outcome!.Seal(cipher, index),
            _ => null,
        };
}
