using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Ledger;

/// <summary>Says which events have a leaf in the ledger, and what it holds.</summary>
internal static class StreamLeaves
{
    private const int NonceBytes = 12;

    /// <summary>The leaf of a tagged event, or null if it has none.</summary>
    /// <param name="stream">The event's stream.</param>
    /// <param name="stored">The event.</param>
    /// <param name="tree">The stream's entries, up to and with this one.</param>
    public static LedgerLeaf? Of(string stream, StoredEvent stored, MerkleTree tree) =>
        stored switch
        {
            PruneChanged => OfPrune(stream, stored, tree),
            _ => TypeOf(stored) is { } type ? Of(type, stream, stored, tree) : null,
        };

    /// <summary>The same, for an event whose type of leaf is known.</summary>
    public static LedgerLeaf Of(LeafType type, string stream, StoredEvent stored, MerkleTree tree)
    {
        var isAccount = type == LeafType.Account;
        return new()
        {
            Type = type,
            Round = isAccount ? null : Streams.IdOf(stream),
            Account = isAccount ? stream : null,
            Change = isAccount ? EntryField.Text(stored.Entry, "type"u8) : null,
            Size = tree.Size,
            Root = Convert.ToBase64String(tree.RootAt(tree.Size)),
            At = EntryField.At(stored.Entry),

            // From the tag rather than random, so that a backup from before the ledger always gives the same one.
            Nonce = Convert.ToBase64String(stored.Tag.AsSpan(..NonceBytes)),
        };
    }

    /// <summary>
    /// The leaf of a bill's latest entry. It has the type of an account's, which the audits and trustees of release 1.1.0
    /// pass over; they would take a new type for a fault.
    /// </summary>
    public static LedgerLeaf OfBill(BillEntry entry, StoredEvent stored, string hash) =>
        OfLog(Streams.OfBill(entry.Bidder), "billed", entry.Index + 1, hash, stored);

    /// <summary>The same for any stream that has one leaf for each commit, such as a series' log or its draws.</summary>
    public static LedgerLeaf OfLog(string stream, string? change, int size, string root, StoredEvent stored) =>
        new()
        {
            Type = LeafType.Account,
            Account = stream,
            Change = change,
            Size = size,
            Root = root,
            At = EntryField.At(stored.Entry),
            Nonce = Convert.ToBase64String(stored.Tag.AsSpan(..NonceBytes)),
        };

    private static LedgerLeaf? OfPrune(string stream, StoredEvent stored, MerkleTree tree) =>
        AuctionJson.Read<PruneEntry>(stored.Entry).Prune is { } prune
            ? Of(LeafType.Account, stream, stored, tree) with
            {
                Change = "pruned",
                Prune = prune,
            }
            : null;

    private static LeafType? TypeOf(StoredEvent stored) =>
        stored switch
        {
            RoundEvent<Opened> when !IsInstant(stored) => LeafType.Opened,
            RoundEvent<Settled> => LeafType.Settled,
            RoundEvent<Cancelled> => LeafType.Cancelled,
            AccountChanged => LeafType.Account,
            _ => null,
        };

    private static bool IsInstant(StoredEvent opened) => EntryField.Text(opened.Entry, "bidsFrom"u8) == "operator";
}
