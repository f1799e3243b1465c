using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.Rounds;

internal static class RoundPhases
{
    /// <summary>Whether it is scheduled or open, and so may yet be bid in, amended or cancelled.</summary>
    public static bool IsBeforeClose(this RoundView round) => round.Status is RoundStatus.Scheduled or RoundStatus.Open;

    public static bool HasEnded(this RoundView round) => round.Status is RoundStatus.Settled or RoundStatus.Cancelled;

    /// <summary>Its bids count once they can be shown.</summary>
    public static bool IsLarge(this RoundView round) =>
        Workers.IsLong((long)round.Goods.Count + (round.Roster?.Count ?? 0) + (round.HasEnded() ? round.BidCount : 0));
}
