using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Domain.Trustees;
using NSec.Cryptography;

namespace AuctionPlatform.Audit;

/// <summary>What a trustee must remember of a round that it has approved.</summary>
/// <param name="OpenedHash">The leaf hash of the one first entry that it accepts for the round, in base64.</param>
/// <param name="ClosesAt">The latest deadline that it has approved, whether or not that came to hold.</param>
public sealed record ApprovedTerms(string OpenedHash, DateTimeOffset ClosesAt)
{
    /// <summary>Whether the panel's round began with the entry that was approved, and does not merely share its id.</summary>
    public bool AreOf(TrusteePanel panel) => OpenedHash == Convert.ToBase64String(panel.OpenedHash.Span);
}

// This part holds what a trustee does in a round with round keys.
public sealed partial class Trustee
{
    /// <summary>Approves a round's terms or, once they are approved, its pending proposal.</summary>
    /// <param name="terms">The round's signed terms.</param>
    /// <param name="approved">What this method last gave to record for a round with this id, if anything.</param>
    /// <param name="recorded">The checkpoint of the closing of this round that it opened, if any.</param>
    /// <param name="now">The trustee's own time.</param>
    /// <returns>What to record durably and then to send. Null if nothing waits for it, or the deadline is past.</returns>
    /// <exception cref="VerificationException">It must not approve this.</exception>
    public (ApprovedTerms Record, NewApproval Approval)? Approve(
        VerifiedTerms terms,
        ApprovedTerms? approved,
        string? recorded,
        DateTimeOffset now
    )
    {
        if (terms is not { Panel: { Terms.RoundKeys: true } panel, Size: not null })
        {
            throw new VerificationException("The round has no round keys, or its terms are not signed.");
        }

        var id = panel.Terms.Ids[SeatIn(panel)];
        RequireSameOpening(panel, approved);
        var isOfTerms = panel.Unapproved.Contains(id);
        if (!isOfTerms && (terms.Proposal is null || terms.Proposal.ApprovedBy.Contains(id)))
        {
            return null;
        }

        var closesAt = terms.Terms.ClosesAt!.Value;
        if (now >= closesAt)
        {
            return null;
        }

        // Bidders would go on sealing to a key that the node already has.
        if (recorded is not null)
        {
            throw new VerificationException("This trustee has already opened the round.");
        }

        DateTimeOffset?[] deadlines = [closesAt, approved?.ClosesAt, terms.Proposal?.Amendment.ClosesAt];
        var record = new ApprovedTerms(Convert.ToBase64String(panel.OpenedHash.Span), deadlines.Max()!.Value);
        return (record, isOfTerms ? ApproveTerms(terms.History) : ApproveProposal(terms.History));
    }

    private static void RequireSameOpening(TrusteePanel panel, ApprovedTerms? approved)
    {
        if (approved is not null && !approved.AreOf(panel))
        {
            throw new VerificationException("This trustee has approved other terms for a round with this id.");
        }
    }

    // It cannot know that a later deadline did not come to hold in the log that bidders see.
    private static void RequireAsApproved(TrusteePanel panel, ApprovedTerms? approved, DateTimeOffset now)
    {
        RequireSameOpening(panel, approved);
        if (now < approved?.ClosesAt)
        {
            throw new VerificationException(
                $"This trustee approved a deadline of {approved.ClosesAt.UtcDateTime:u}, and releases nothing before it."
            );
        }
    }

    private NewApproval ApproveTerms(TermsHistory terms)
    {
        using var key = Hpke.ImportKey(RoundKey(terms.Origin, terms.Panel!));
        var roundKey = Convert.ToBase64String(key.PublicKey.Export(KeyBlobFormat.RawPublicKey));
        return new(Convert.ToBase64String(Sign(terms.StatementOn(roundKey))), roundKey);
    }

    private NewApproval ApproveProposal(TermsHistory terms) =>
        new(Convert.ToBase64String(Sign(terms.StatementOn(roundKey: null))), Proposal: terms.Proposal!.Index);

    private Release ReleaseKey(ClosedRound round)
    {
        var roundKey = RoundKey(Statements.OriginOf(round.Checkpoint), round.Panel);
        var signature = Sign(Statements.KeyRelease(Statements.BodyOf(round.Checkpoint)));
        return new([Convert.ToBase64String(roundKey)], [], Convert.ToBase64String(signature));
    }

    // The origin counts, or a copy of the first entry in another log could draw out the key before a later deadline.
    private byte[] RoundKey(string origin, TrusteePanel panel)
    {
        byte[] round = [.. panel.OpenedHash.Span, .. Encoding.UTF8.GetBytes(origin)];
        return Hpke.DerivePrivateKey(HMACSHA256.HashData(_roundSecret, round));
    }
}
