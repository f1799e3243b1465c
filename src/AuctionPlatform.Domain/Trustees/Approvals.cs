using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Domain.Trustees;

/// <summary>A trustee approved the round's terms or, with no round key, the proposal that is pending.</summary>
/// <param name="Round">The round's id.</param>
/// <param name="Index">The entry's place in the log.</param>
/// <param name="At">When it was made.</param>
/// <param name="Trustee">Its id.</param>
/// <param name="Signature">Over what it approved, in base64.</param>
/// <param name="RoundKey">The X25519 public key to which its shares are sealed in this round, in base64.</param>
public sealed record Approved(
    string Round,
    int Index,
    DateTimeOffset At,
    string Trustee,
    string Signature,
    string? RoundKey = null
) : Entry(Round, Index, At);

/// <summary>An amendment that holds once a threshold of trustees has approved it. It replaces any pending one.</summary>
public sealed record Proposed(
    string Round,
    int Index,
    DateTimeOffset At,
    string Reason,
    DateTimeOffset? ClosesAt = null,
    string? Title = null,
    string? Description = null,
    IReadOnlyList<RosterLine>? Invite = null
) : Entry(Round, Index, At)
{
    /// <summary>The entry that makes it hold.</summary>
    public Amended ToAmendment(int index, DateTimeOffset at) =>
        new(Round, index, at, Reason, ClosesAt, Title, Description, Invite) { By = By };
}

/// <summary>An amendment that waits for trustees, as a round shows it. The round's terms do not have it yet.</summary>
/// <param name="Index">Its entry's place in the log.</param>
/// <param name="Amendment">What would change, and why.</param>
/// <param name="ApprovedBy">The trustees who have approved it.</param>
public sealed record ProposalView(int Index, Amendment Amendment, IReadOnlyList<string> ApprovedBy);

/// <summary>The body that approves a round's terms, or a proposal. It has a round key or a proposal.</summary>
/// <param name="Signature">The trustee's, in base64.</param>
/// <param name="RoundKey">For the terms: its public key for this round, in base64.</param>
/// <param name="Proposal">For a proposal: the index of its entry.</param>
public sealed record NewApproval(string Signature, string? RoundKey = null, int? Proposal = null);
