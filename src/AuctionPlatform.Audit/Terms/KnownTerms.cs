using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Audit;

/// <summary>Holds a finished round against a digest that is known from elsewhere, such as a tender notice.</summary>
public static class KnownTerms
{
    /// <summary>Requires the digest to be that of the final terms, or of those that a receipt's bid was made on.</summary>
    /// <param name="verified">What <see cref="BundleVerifier"/> made of the bundle.</param>
    /// <param name="digest">The digest.</param>
    /// <param name="receipt">The receipt that was verified with it, if any.</param>
    /// <exception cref="VerificationException">The round had other terms.</exception>
    /// <exception cref="FormatException">The text is not a digest.</exception>
    public static Verification RequireTerms(this Verification verified, string digest, Receipt? receipt = null)
    {
        var terms = verified.Terms ?? throw new ArgumentException("No verifier made it.", nameof(verified));
        var known = TermsDigests.Parse(digest);
        var wasBidOn = receipt is not null && terms.At(PlaceOf(receipt)).Digest == known;
        if (!wasBidOn && terms.ObjectionTo(known) is { } objection)
        {
            throw new VerificationException(objection);
        }

        var when = known == terms.Digest ? "have" : "had, when the bid was placed,";
        return verified with { Checked = [.. verified.Checked, $"Terms: they {when} the digest that you gave."] };
    }

    // A standing bid's index is in the log of its series. Its copy is made as the round opens.
    private static int PlaceOf(Receipt receipt) => SeriesReceipts.IsOfSeries(receipt) ? 0 : receipt.Index;
}
