using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>What one bidder signs up for by bidding. It follows from the public terms alone.</summary>
/// <param name="Terms">The round's terms.</param>
/// <param name="Weight">No bundle of this bidder weighs more.</param>
/// <param name="Quality">The factor on its bid.</param>
public sealed record Stake(RoundTerms Terms, Exact Weight, Exact Quality)
{
    /// <summary>Whether a bid may have a capacity.</summary>
    public bool TakesCapacity => Terms.Mechanism == Auctioneer.CapacityMechanism;

    /// <summary>Whether it is billed for each unit delivered.</summary>
    public bool IsByDelivery => Terms.Billing == BillingBasis.Delivery;

    /// <summary>The most units that it can be billed for.</summary>
    public Exact PaidWeight => IsByDelivery ? BilledAward.MostUnits(Weight * Quality) : Weight * Quality;

    /// <summary>Whether the bid moves nothing, so that every unit goes at the reserve.</summary>
    public bool IsAtReserve => Terms.Mechanism == Auctioneer.PersonalMechanism;

    /// <summary>The charge for that weight at the reserve: in procurement, the most that the bidder is paid.</summary>
    public string AtReserve => Auctioneer.Charge(Terms, (Terms.Reserve ?? Exact.Zero) * PaidWeight);

    /// <summary>
    /// The charge for that weight at the bidder's own price. No payment passes a bundle's value to its bidder, so in a
    /// sale it is the most that the bidder owes, and in procurement the least that it is paid for so much.
    /// </summary>
    public string At(Exact amount) => IsAtReserve ? AtReserve : Auctioneer.Charge(Terms, amount * PaidWeight);

    /// <summary>The stake that follows from the terms with no partition.</summary>
    public static Stake Of(RoundTerms terms, string? bidder)
    {
        var own = terms.Roster?.FirstOrDefault(line => line.Bidder == bidder);
        return new(terms, MostWeight.Bound(terms, own), own?.Quality ?? Exact.One);
    }

    /// <summary>The stake of a bid with this capacity.</summary>
    public Stake Within(Exact? capacity) => capacity < Weight ? this with { Weight = capacity.Value } : this;

    /// <summary>The greatest capacity with which a buyer at this amount cannot owe more than a sum.</summary>
    /// <exception cref="InvalidAuctionException">The round is no such sale, or the sum buys nothing.</exception>
    public Exact CapacityFor(Exact sum, Exact amount)
    {
        if (!TakesCapacity || Terms.Direction != Direction.Sale)
        {
            throw new InvalidAuctionException("Only a sale under the mechanism capacity can limit what you spend.");
        }

        Validation.CheckNumber(sum, "The sum");
        Validation.CheckNumber(amount, "The amount");
        if (amount * PaidWeight <= sum)
        {
            return Weight;
        }

        // Deliveries are billed up to a whole number of units.
        var spent = IsByDelivery ? amount * MostWeight.DivideDown(sum, amount, 0) : sum;
        var capacity = MostWeight.DivideDown(spent, amount * Quality, MostWeight.PlacesOf(Terms));
        return capacity.Sign > 0
            ? capacity
            : throw new InvalidAuctionException($"At this bid, {Words.Money(sum, Terms)} buys none of the goods.");
    }
}
