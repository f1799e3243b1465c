using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Web.WebConsole.Bids;

/// <summary>A bidder's own part of a round's page.</summary>
public sealed record Bidding
{
    /// <summary>What it could get and owe. Null once the round takes no bids.</summary>
    public Stake? Stake { get; init; }

    /// <summary>The receipt of its standing bid. It has no amount if an earlier key placed the bid.</summary>
    public Receipt? Standing { get; init; }

    /// <summary>If another key placed that bid: how the account got that key.</summary>
    public ActivityItem? PlacingKey { get; init; }

    /// <summary>The receipt of the withdrawal that this page confirms.</summary>
    public Receipt? Withdrawal { get; init; }

    /// <summary>An amount that was sent and not placed.</summary>
    public Exact? Typed { get; init; }

    /// <summary>The capacity that goes with that amount.</summary>
    public Exact? TypedCapacity { get; init; }

    /// <summary>Why that amount must be confirmed, if it must.</summary>
    public BidQuestion? Question { get; init; }

    /// <summary>The capacity that the form holds.</summary>
    public Exact? Capacity => Typed is null ? StandingCapacity : TypedCapacity;

    public BidPlaced? StandingBid => Standing is null ? null : (BidPlaced)EntryText.Read(Standing.Entry);

    public Exact? StandingCapacity => StandingBid?.Capacity;

    public Exact? StandingAmount => Standing?.Amount is { } amount ? Exact.Parse(amount) : (Exact?)null;
}
