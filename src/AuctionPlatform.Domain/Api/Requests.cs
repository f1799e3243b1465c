using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Client;

/// <summary>The body that registers a bidder or an auditor.</summary>
public sealed record NewAccount(string Id, string? Name = null);

/// <summary>The body that places a bid: a price for one unit of weight.</summary>
public sealed record NewBid(Exact Amount);

/// <summary>The body that cancels a round.</summary>
public sealed record Cancellation(string? Reason = null);

/// <summary>The body that asks which bundles so many bidders would get.</summary>
public sealed record PreviewRequest(int Bidders);
