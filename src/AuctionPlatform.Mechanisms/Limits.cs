using System.ComponentModel;

namespace AuctionPlatform.Mechanisms;

/// <summary>The limits of an auction and a round. Input past one is refused at once.</summary>
public static class Limits
{
    /// <summary>Goods in a round.</summary>
    public const int GoodsPerRound = 100_000;

    /// <summary>Bidders in a round.</summary>
    public const int BiddersPerRound = 100_000;

    /// <summary>Goods in an auction that is solved and not stored.</summary>
    public const int GoodsPerSolve = 1_000_000;

    /// <summary>Bidders in an auction that is solved and not stored.</summary>
    public const int BiddersPerSolve = 1_000_000;

    /// <summary>Bidders under the mechanism <c>capacity</c>, whose payments may need a split for each.</summary>
    public const int BiddersByCapacity = 1_000;

    /// <summary>Bids and withdrawals by one bidder in one round.</summary>
    public const int EntriesPerBidder = 1_000;

    /// <summary>
    /// Bytes in a round's terms and bids as they are stored. An emoji or a control character takes up to six times as
    /// many as it came in.
    /// </summary>
    public const int StoredRoundBytes = 64 * 1024 * 1024;

    /// <summary>Characters in a name, title, reason or good's id.</summary>
    public const int TextCharacters = 1_000;

    /// <summary>Characters in the id of a round, bidder or auditor.</summary>
    public const int IdCharacters = 100;

    /// <summary>Digits before the point of an input number.</summary>
    public const int IntegerDigits = 15;

    /// <summary>Digits after the point of an input number.</summary>
    public const int DecimalPlaces = 20;

    /// <summary>Significant digits of an input number.</summary>
    public const int SignificantDigits = 28;

    // Release 1.0.0 had these here. They are hidden rather than obsolete, which would fail a build that allows no
    // warning.

    /// <summary>Use <c>ApiLimits.RequestBytes</c>, in AuctionPlatform.Domain.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public const int RequestBytes = 32 * 1024 * 1024;

    /// <summary>Use <c>ApiLimits.PageItems</c>, in AuctionPlatform.Domain.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public const int PageItems = 1_000;

    /// <summary>Use <c>ApiLimits.Webhooks</c>, in AuctionPlatform.Domain.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public const int Webhooks = 50;
}
