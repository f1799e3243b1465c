using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>What one bidder signs up for by bidding. It follows from the public terms alone.</summary>
/// <param name="Terms">The round's terms.</param>
/// <param name="Weight">No bundle of this bidder weighs more.</param>
/// <param name="Quality">The factor on its bid.</param>
public sealed record Stake(RoundTerms Terms, Exact Weight, Exact Quality)
{
    /// <summary>The weight as a payment counts it.</summary>
    public Exact PaidWeight => Weight * Quality;

    /// <summary>Whether the bid moves nothing, so that every unit goes at the reserve.</summary>
    public bool IsAtReserve => Terms.Mechanism == Auctioneer.PersonalMechanism;

    /// <summary>The charge for that weight at the reserve: in procurement, the most that the bidder is paid.</summary>
    public string AtReserve => Auctioneer.Charge(Terms, (Terms.Reserve ?? Exact.Zero) * PaidWeight);

    /// <summary>
    /// The charge for that weight at the bidder's own price. No payment passes a bundle's value to its bidder, so in a
    /// sale it is the most that the bidder owes, and in procurement the least that it is paid for so much.
    /// </summary>
    public string At(Exact amount) => IsAtReserve ? AtReserve : Auctioneer.Charge(Terms, amount * PaidWeight);
}
