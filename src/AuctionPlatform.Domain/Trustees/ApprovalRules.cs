using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Domain.Trustees;

/// <summary>
/// Approvals and amendments in a round with round keys. The server's decision and the verifier's check both end here.
/// Signatures are for the caller to check.
/// </summary>
internal static class ApprovalRules
{
    private static readonly string[] Amendable = ["closesAt", "title", "description", "invite"];

    /// <summary>Whether the log already has this approval, so that a repeat changes nothing.</summary>
    public static bool Repeats(RoundState round, string trustee, NewApproval approval) =>
        approval.Proposal is null
            ? round.Approvals?.RoundKeys.ContainsKey(trustee) == true
            : approval.Proposal == round.Approvals?.Proposal?.Index
                && round.Approvals!.ProposalApprovedBy.Contains(trustee);

    /// <summary>Records a trustee's approval.</summary>
    public static Result<Approved> Approve(RoundState round, string trustee, NewApproval approval, DateTimeOffset now)
    {
        var entry = new Approved(
            round.Id,
            round.Size,
            round.Stamp(now),
            trustee,
            approval.Signature,
            approval.RoundKey
        );
        var isPending = approval.Proposal is null || approval.Proposal == round.Approvals?.Proposal?.Index;
        if (RoundRules.RefuseEnded(round, entry.At) is not null || !isPending)
        {
            return ErrorCodes.NotDue.Refuse($"Round '{round.Id}' no longer needs this approval.");
        }

        return ObjectionTo(round, entry) is { } objection
            ? ErrorCodes.BadAnswer.Refuse($"The approval is refused: {objection}.")
            : entry;
    }

    /// <summary>The amendment that is due once a threshold has approved a proposal, and otherwise null.</summary>
    public static Amended? Carry(RoundState round) =>
        round.Approvals is { ProposalIsCarried: true, Proposal: { } proposal }
            ? proposal.ToAmendment(round.Size, round.Last.At)
            : null;

    /// <summary>Proposes an amendment, by a request that <see cref="RoundValidation"/> has passed.</summary>
    public static Result<Proposed> Propose(RoundState round, Amendment request, DateTimeOffset now)
    {
        var change = AmendmentRules.EntryFor(round, request, AmendmentRules.Stamp(round, now));
        if ((RoundRules.RefuseEnded(round, change.At) ?? RefuseProposal(round, change)) is { } refusal)
        {
            return refusal;
        }

        return new Proposed(round.Id, round.Size, change.At, change.Reason)
        {
            ClosesAt = change.ClosesAt,
            Title = change.Title,
            Description = change.Description,
            Invite = change.Invite,
        };
    }

    /// <summary>Whether the request only repeats the pending proposal, whose approvals must not be lost.</summary>
    public static bool RepeatsProposal(RoundState round, Amendment request) =>
        round.Approvals?.Proposal is { } pending
        && IsSame(pending, AmendmentRules.EntryFor(round, request, pending.At) with { By = pending.By });

    /// <summary>The refusal for a bid or an amendment that comes before every trustee has approved the terms.</summary>
    public static Refusal NotApproved(string round, IEnumerable<string> missing) =>
        ErrorCodes.AwaitingTrustees.Refuse(
            $"Round '{round}' opens once its trustees have approved its terms. It waits for {string.Join(", ", missing)}."
        );

    internal static string? ObjectionTo(RoundState round, Approved approved)
    {
        if (round.Approvals is not { } approvals)
        {
            return "only a round with round keys has approvals";
        }

        if (round.Terms.Trustees!.SeatOf(approved.Trustee) is null)
        {
            return $"the round does not name the trustee '{approved.Trustee}'";
        }

        if (round.IsPastDeadline(approved.At))
        {
            return "its time is not before closesAt";
        }

        if (approved.RoundKey is not { } roundKey)
        {
            var isDue = approvals.Proposal is not null && !approvals.ProposalApprovedBy.Contains(approved.Trustee);
            return isDue ? null : "it has no round key, and no proposal waits for this trustee";
        }

        if (approvals.RoundKeys.ContainsKey(approved.Trustee))
        {
            return $"the trustee '{approved.Trustee}' has already approved the terms";
        }

        var isOwn = Commitment.IsWellFormed(roundKey) && !approvals.RoundKeys.Values.Contains(roundKey);
        return isOwn ? null : "its round key is not 32 bytes in base64, or is another trustee's";
    }

    internal static string? ObjectionTo(RoundState round, Proposed proposed)
    {
        if (round.IsPastDeadline(proposed.At))
        {
            return "its time is not before closesAt";
        }

        return RefuseProposal(round, proposed.ToAmendment(proposed.Index, proposed.At))?.Message.TrimEnd('.');
    }

    internal static string? ObjectionTo(ApprovalState approvals, Amended amended) =>
        approvals is { ProposalIsCarried: true, Proposal: { } proposal } && IsSame(proposal, amended)
            ? null
            : "it is not a proposal that a threshold of the trustees has approved";

    private static bool IsSame(Proposed proposal, Amended amended) =>
        EntryText.Write(proposal.ToAmendment(amended.Index, amended.At)) == EntryText.Write(amended);

    private static Refusal? RefuseProposal(RoundState round, Amended change)
    {
        if (round.Approvals is not { } approvals)
        {
            return ErrorCodes.NotAmendable.Refuse("Only a round with round keys takes proposals.");
        }

        if (!approvals.IsComplete)
        {
            return NotApproved(round.Id, approvals.Missing);
        }

        if (approvals.Proposals >= RoundLimits.Amendments)
        {
            return ErrorCodes.NotAmendable.Refuse(
                $"Round '{round.Id}' has reached the limit of {RoundLimits.Amendments} proposals."
            );
        }

        if (change.Changes().Except(Amendable).FirstOrDefault() is { } term)
        {
            return ErrorCodes.NotAmendable.Refuse(
                $"The bids of round '{round.Id}' are sealed to its {term}. Only its title, its description, "
                    + "its invitations and a later deadline can be amended."
            );
        }

        return AmendmentRules.RefuseChanges(round, change);
    }
}
