using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Web.WebConsole.Bids;

namespace AuctionPlatform.Web.WebConsole.Repeating;

/// <summary>A bidder's own part of a series' page.</summary>
public sealed record StandingBidding
{
    /// <summary>The receipt of its standing bid. It has no amount if an earlier key placed the bid.</summary>
    public Receipt? Standing { get; init; }

    /// <summary>The receipt of the withdrawal that this page confirms.</summary>
    public Receipt? Withdrawal { get; init; }

    /// <summary>Why the amount that was sent must be confirmed, if it must.</summary>
    public BidQuestion? Question { get; init; }

    public SeriesBid? Bid => Standing is null ? null : SeriesBid.Of(Standing);

    public Exact? Amount => Standing?.Amount is { } amount ? Exact.Parse(amount) : (Exact?)null;
}
