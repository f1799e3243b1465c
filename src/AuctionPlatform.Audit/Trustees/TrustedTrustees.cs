using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Audit;

/// <summary>
/// The operator chooses a round's trustees, so their signatures count only for one who knows their keys.
/// </summary>
public static class TrustedTrustees
{
    /// <summary>
    /// Requires the round's trustees to be among these, and a threshold of them to have confirmed it.
    /// </summary>
    /// <param name="verified">What <see cref="BundleVerifier"/> made of the bundle.</param>
    /// <param name="bundle">That bundle.</param>
    /// <param name="trusted">Keys that you have from the trustees themselves.</param>
    /// <exception cref="VerificationException">It has no trustees, others, or too few confirmations.</exception>
    public static Verification RequireTrustees(
        this Verification verified,
        AuditBundle bundle,
        IReadOnlyCollection<TrusteeKey> trusted
    )
    {
        var panel = TrusteePanel.Of(bundle.Entries[0]);
        panel.RequireAmong(trusted);

        // A round that was cancelled with its bids sealed has nothing to confirm.
        if (verified.ConfirmedBy is { } confirmedBy && confirmedBy.Count < panel.Threshold)
        {
            throw new VerificationException(
                $"Round '{verified.Round}' needs the confirmation of {panel.Threshold} trustees, "
                    + $"and this bundle has {confirmedBy.Count}."
            );
        }

        var confirmed = verified.ConfirmedBy is null ? "" : ", and a threshold of them confirmed it";
        return verified with
        {
            Checked = [.. verified.Checked, $"Trustees: the round names only keys that you gave{confirmed}."],
        };
    }
}
