using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Web.WebConsole.Bids;

/// <summary>A bidder's own part of a round's page.</summary>
public sealed record Bidding
{
    /// <summary>What it could get and owe. Null once the round takes no bids.</summary>
    public Stake? Stake { get; init; }

    /// <summary>The receipt of its standing bid. It has no amount if an earlier key placed the bid.</summary>
    public Receipt? Standing { get; init; }

    /// <summary>The receipt of the withdrawal that this page confirms.</summary>
    public Receipt? Withdrawal { get; init; }

    /// <summary>An amount that was sent and not placed.</summary>
    public Exact? Typed { get; init; }

    /// <summary>Why that amount must be confirmed, if it must.</summary>
    public OddAmount? Question { get; init; }

    public Exact? StandingAmount => Standing?.Amount is { } amount ? Exact.Parse(amount) : (Exact?)null;
}
