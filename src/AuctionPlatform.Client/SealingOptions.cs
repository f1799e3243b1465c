using AuctionPlatform.Audit;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Client;

/// <summary>What a bid insists on, and how it is sealed in a round with trustees.</summary>
public sealed record SealingOptions
{
    /// <summary>If set, a round that names any other trustee is refused before anything is sent.</summary>
    public IReadOnlyCollection<TrusteeKey>? Trustees { get; init; }

    /// <summary>If set, a round that fewer trustees can open is refused before anything is sent.</summary>
    public int? Threshold { get; init; }

    /// <summary>If set, terms with another digest are refused before anything is sent.</summary>
    public string? TermsDigest { get; init; }

    /// <summary>If set, the bid is refused when the caller's bid has changed after the entry with this index.</summary>
    public int? Seen { get; init; }

    /// <summary>Under the mechanism <c>capacity</c>, the most weight that you take. It is not sealed.</summary>
    public Exact? Capacity { get; init; }

    /// <summary>Makes the call safe to repeat, on this client or on one with the same <see cref="Secret"/>.</summary>
    public string? IdempotencyKey { get; init; }

    /// <summary>
    /// 32 random bytes from which seeds derive, so that a repeat after a restart gives the same envelope. Guard them
    /// as you would a receipt, and never derive them from your API key, which the node sees.
    /// </summary>
    public ReadOnlyMemory<byte>? Secret { get; init; }

    /// <summary>Throws unless a round's terms are as these options ask. Bidding does this too.</summary>
    /// <exception cref="VerificationException">They are not.</exception>
    public void Check(VerifiedTerms terms)
    {
        try
        {
            if (TermsDigest is not null)
            {
                terms.RequireDigest(TermsDigest);
            }

            CheckTrustees(terms);
        }
        catch (VerificationException other)
        {
            throw new VerificationException($"The bid was not sent. {other.Message}", other);
        }
    }

    private void CheckTrustees(VerifiedTerms terms)
    {
        if (Trustees is null && Threshold is null)
        {
            return;
        }

        var round = terms.Opened.Round;
        var panel = terms.Panel ?? throw new VerificationException($"Round '{round}' has no trustees.");
        if (Trustees is not null)
        {
            panel.RequireAmong(Trustees);
        }

        if (panel.Threshold < Threshold)
        {
            throw new VerificationException($"Round '{round}' has a threshold of {panel.Threshold}, not {Threshold}.");
        }
    }
}
