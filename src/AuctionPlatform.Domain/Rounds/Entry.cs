using System.Text.Json.Serialization;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>One fact in a round's log. No entry holds an amount or a payment, only commitments to them.</summary>
public abstract record Entry(
    [property: JsonPropertyOrder(-1)] string Round,
    [property: JsonPropertyOrder(-1)] int Index,
    [property: JsonPropertyOrder(-1)] DateTimeOffset At
)
{
    /// <summary>The entry's <c>type</c> field.</summary>
    [JsonPropertyOrder(-2)]
    public string Type => EntryTypes.Of(this).Name;
}

/// <summary>The round exists, on these terms.</summary>
public sealed record Opened(
    string Round,
    int Index,
    DateTimeOffset At,
    RoundTerms Terms,
    int MechanismVersion,
    BidSource BidsFrom
) : Entry(Round, Index, At);

/// <summary>A sealed bid, which replaces the bidder's standing one. Only an instant round's has a quality or weights.</summary>
public sealed record BidPlaced(
    string Round,
    int Index,
    DateTimeOffset At,
    string Bidder,
    string Commitment,
    Exact? Quality = null,
    IReadOnlyDictionary<string, Exact>? Weights = null
) : Entry(Round, Index, At);

/// <summary>The bidder's bid no longer stands.</summary>
public sealed record Withdrawn(string Round, int Index, DateTimeOffset At, string Bidder) : Entry(Round, Index, At);

/// <summary>The standing bids are final.</summary>
public sealed record Closed(string Round, int Index, DateTimeOffset At, string Reason) : Entry(Round, Index, At)
{
    /// <summary>The reason when the operator asked.</summary>
    public const string OnRequest = "operator";

    /// <summary>The reason when <see cref="RoundTerms.ClosesAt"/> passed.</summary>
    public const string AtDeadline = "deadline";

    /// <summary>The reason in an instant round.</summary>
    public const string Instantly = "instant";
}

/// <summary>The round ended with its bids unopened.</summary>
public sealed record Cancelled(string Round, int Index, DateTimeOffset At, string Reason) : Entry(Round, Index, At);

/// <summary>The bundles, fixed before any bid is opened.</summary>
public sealed record Partitioned(
    string Round,
    int Index,
    DateTimeOffset At,
    IReadOnlyList<Bundle> Bundles,
    Certificate Certificate,
    IReadOnlyList<string> Warnings
) : Entry(Round, Index, At);

/// <summary>The ranking, and a commitment to each payment.</summary>
public sealed record Settled(string Round, int Index, DateTimeOffset At, IReadOnlyList<SettledAward> Awards)
    : Entry(Round, Index, At);

/// <summary>A bidder's place in the ranking, and the commitment to its payment.</summary>
public sealed record SettledAward(string Bidder, string Commitment);

/// <summary>Who brings a round's bids.</summary>
public enum BidSource
{
    /// <summary>Each bidder, under its own key.</summary>
    Bidders,

    /// <summary>The operator, all at once: an instant round.</summary>
    Operator,
}
