using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;

namespace AuctionPlatform.Domain.Ledger;

/// <summary>A leaf of the ledger, in its place.</summary>
/// <param name="Index">Its place, from 0.</param>
/// <param name="Entry">Its exact text, which is what the tree hashes.</param>
public sealed record LedgerEntry(long Index, string Entry);

/// <summary>The proof that a round's ending is in the ledger.</summary>
/// <param name="Index">The place of its leaf.</param>
/// <param name="Entry">The leaf's exact text.</param>
/// <param name="Checkpoint">A signed root of the ledger.</param>
/// <param name="Proof">The leaf's inclusion proof under that root, as base64 hashes.</param>
/// <param name="Handovers">The notes that lead from the log's first key to the one that signed.</param>
public sealed record LedgerProof(
    long Index,
    string Entry,
    string Checkpoint,
    IReadOnlyList<string> Proof,
    IReadOnlyList<string> Handovers
)
{
    /// <summary>What trustees have cosigned since the leaf was entered. The client adds it, not the node.</summary>
    public IReadOnlyList<CosignedLedger>? Cosigned { get; init; }

    /// <summary>For a draw, the way from it to the leaf, which is that of its batch.</summary>
    public DrawProof? Draw { get; init; }
}

/// <summary>A checkpoint of the ledger that a trustee cosigned.</summary>
/// <param name="Checkpoint">The note, with the log's signature and the trustee's.</param>
/// <param name="Proof">The consistency proof from its size to that of a later checkpoint.</param>
public sealed record CosignedLedger(string Checkpoint, IReadOnlyList<string> Proof);

/// <summary>The proof that the ledger at one size extends the ledger at an earlier one.</summary>
/// <param name="From">The earlier size.</param>
/// <param name="To">The later size.</param>
/// <param name="Proof">The base64 hashes of RFC 6962, section 2.1.2.</param>
public sealed record ConsistencyProof(long From, long To, IReadOnlyList<string> Proof);

/// <summary>The log's key, and how it came to be that.</summary>
/// <param name="Key">The verifier key that signs now.</param>
/// <param name="Handovers">One note for each rotation, oldest first, signed by the old key and by the new.</param>
public sealed record LogKeyHistory(string Key, IReadOnlyList<string> Handovers);

/// <summary>Something that does not agree with the ledger.</summary>
/// <param name="Subject">
/// What is at fault: <c>round/ID</c>, an account such as <c>bidder/ID</c>, or <c>ledger</c>.
/// </param>
/// <param name="Detail">A sentence that says how.</param>
public sealed record LedgerFault(string Subject, string Detail);
