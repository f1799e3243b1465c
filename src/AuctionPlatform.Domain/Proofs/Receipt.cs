namespace AuctionPlatform.Domain.Proofs;

/// <summary>
/// A bidder's proof that its bid or withdrawal is in a round's log. It is signed only once the entry is durable.
/// </summary>
/// <param name="Round">The round's id.</param>
/// <param name="Bidder">Whose entry it is.</param>
/// <param name="Index">The entry's place in the log, from 0.</param>
/// <param name="Entry">The entry's exact text.</param>
/// <param name="Checkpoint">The signed root of the log's first <paramref name="Index"/> + 1 entries.</param>
/// <param name="Proof">The entry's inclusion proof under that root, as base64 hashes.</param>
/// <param name="Amount">The exact text that the bid commits to. A withdrawal has none.</param>
/// <param name="Salt">The commitment's salt in base64. A withdrawal has none.</param>
public sealed record Receipt(
    string Round,
    string Bidder,
    int Index,
    string Entry,
    string Checkpoint,
    IReadOnlyList<string> Proof,
    string? Amount = null,
    string? Salt = null
)
{
    /// <summary>
    /// In a round with trustees, the envelope's seed. The bidder's machine adds it, with the amount and salt.
    /// </summary>
    public string? Seed { get; init; }
}
