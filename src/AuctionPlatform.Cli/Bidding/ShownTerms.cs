using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Cli;

/// <summary>A digest that is printed beside terms must be the digest of those terms.</summary>
internal static class ShownTerms
{
    /// <summary>The round, once its terms are known to be those of its signed log.</summary>
    /// <exception cref="VerificationException">They are not.</exception>
    public static async Task<RoundView> CheckAsync(ServerCall call, string id, RoundView round)
    {
        // Nobody bids on the terms of an instant round.
        var isInstant = round.BidsFrom == BidSource.Operator;
        var signed = isInstant ? null : await call.Client.GetTermsAsync(id, round.EntryCount, call.Cancel);
        if (signed is null)
        {
            return round with { TermsDigest = null };
        }

        var isSame = round.Id == id && JsonText.Of(round.ToTerms()) == JsonText.Of(signed.Terms.ToTerms());
        return isSame
            ? round with
            {
                TermsDigest = signed.Digest,
            }
            : throw new VerificationException($"The node shows other terms for round '{id}' than its signed log has.");
    }
}
