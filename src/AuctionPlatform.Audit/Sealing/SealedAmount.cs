using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Audit;

/// <summary>An envelope, and what its bidder keeps to itself.</summary>
/// <param name="Envelope">All that the node gets.</param>
/// <param name="Amount">The amount's canonical text.</param>
/// <param name="Salt">The commitment's salt, in base64.</param>
/// <param name="Seed">What the whole envelope derives from, in base64.</param>
public sealed record SealedAmount(Envelope Envelope, string Amount, string Salt, string Seed)
{
    /// <summary>The node's receipt for this envelope, with the secrets that make it evidence.</summary>
    /// <exception cref="VerificationException">The receipt's entry is not this bid.</exception>
    public Receipt Complete(Receipt receipt, string round, string bidder)
    {
        var entry = FinishedLog.ReadEntry(receipt.Entry, "The receipt's entry");
        if (entry is not BidPlaced bid || (bid.Round, bid.Bidder) != (round, bidder) || !Envelope.IsThatOf(bid))
        {
            throw new VerificationException("The node's receipt is not for the envelope that was sent.");
        }

        return receipt with
        {
            Amount = Amount,
            Salt = Salt,
            Seed = Seed,
        };
    }
}
