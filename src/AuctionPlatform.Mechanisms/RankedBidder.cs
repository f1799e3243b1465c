namespace AuctionPlatform.Mechanisms;

/// <summary>All that the mechanism <c>capacity</c> knows of a bidder beside its rank. It holds no amount.</summary>
/// <param name="Bidder">Who it is.</param>
/// <param name="Arrival">Lower for an earlier bid.</param>
/// <param name="Capacity">The most weight that it takes. None means no limit.</param>
public sealed record RankedBidder(string Bidder, int Arrival, Exact? Capacity = null);
