namespace AuctionPlatform.Domain.Proofs;

/// <summary>The entries that set a round's terms, with the proof that its signed log holds them.</summary>
/// <param name="Checkpoint">The signed root of the round's log.</param>
/// <param name="Entries">The first entry, and each later one that bears on the terms, in order.</param>
public sealed record SignedTerms(string Checkpoint, IReadOnlyList<ProvenEntry> Entries);

/// <summary>An entry of a round's log.</summary>
/// <param name="Index">Its place, from 0.</param>
/// <param name="Entry">Its exact text.</param>
/// <param name="Proof">Its inclusion proof under the checkpoint, as base64 hashes.</param>
public sealed record ProvenEntry(int Index, string Entry, IReadOnlyList<string> Proof);
