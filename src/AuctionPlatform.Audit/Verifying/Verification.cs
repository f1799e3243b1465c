using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Audit;

/// <summary>What the verification of a bundle proved.</summary>
/// <param name="Round">The round's id. Check that it is the round you meant.</param>
/// <param name="Status">Settled or cancelled.</param>
/// <param name="Checked">A sentence for each check that passed.</param>
/// <param name="LeftOut">A sentence for each check that missing openings ruled out. Empty for a full bundle.</param>
public sealed record Verification(
    string Round,
    RoundStatus Status,
    IReadOnlyList<string> Checked,
    IReadOnlyList<string> LeftOut
)
{
    /// <summary>A sentence for each thing that is legal but worth knowing: an amendment, or an early close.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>If trustees opened the round, the ids of those whose confirmation the bundle holds.</summary>
    public IReadOnlyList<string>? ConfirmedBy { get; init; }

    /// <summary>The digest of the round's final terms.</summary>
    public string? TermsDigest => Terms?.Digest;

    internal TermsHistory? Terms { get; init; }

    /// <summary>Whether it was cancelled once its trustees could open the bids.</summary>
    internal bool CancelledAfterClose { get; init; }
}
