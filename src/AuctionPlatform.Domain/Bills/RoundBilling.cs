using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Bills;

/// <summary>What has become of a settled round's awards.</summary>
/// <param name="Awards">One for each winner, in rank order.</param>
/// <param name="Unsold">
/// The round's goods that can be offered again: voided or unallocated, and not sold since in a round that reoffers them.
/// </param>
public sealed record RoundBilling(IReadOnlyList<AwardStanding> Awards, IReadOnlyList<Good> Unsold);

/// <summary>How one award stands on its bidder's bill.</summary>
/// <param name="Bidder">The winner.</param>
/// <param name="Forecast">Quality times weight.</param>
/// <param name="Delivered">The units reported so far.</param>
/// <param name="Billed">What it bills as of now, before any credit.</param>
public sealed record AwardStanding(string Bidder, Exact Forecast, Exact Delivered, string Billed)
{
    /// <summary>Why it was voided, if it was.</summary>
    public string? VoidReason { get; init; }
}
