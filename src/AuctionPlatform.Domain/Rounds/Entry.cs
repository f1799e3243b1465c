using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Proofs;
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

    /// <summary>The named operator who caused it. Absent if the operator <c>operator</c> did, or no operator.</summary>
    public string? By { get; init; }
}

/// <summary>The round exists, on these terms.</summary>
public sealed record Opened(
    string Round,
    int Index,
    DateTimeOffset At,
    RoundTerms Terms,
    int MechanismVersion,
    BidSource BidsFrom
) : Entry(Round, Index, At)
{
    /// <summary>The series that made it, if one did.</summary>
    public string? Series { get; init; }

    /// <summary>How many entries that series' log then had.</summary>
    public int? SeriesSize { get; init; }

    /// <summary>Whether it is an instant round among a series' standing bids.</summary>
    public bool IsDraw() => Series is not null && BidsFrom == BidSource.Operator;
}

/// <summary>
/// A sealed bid, which replaces the bidder's standing one. Only an instant round's has a quality, weights or a bonus.
/// </summary>
public sealed record BidPlaced(
    string Round,
    int Index,
    DateTimeOffset At,
    string Bidder,
    string Commitment,
    Exact? Quality = null,
    IReadOnlyDictionary<string, Exact>? Weights = null
) : Entry(Round, Index, At)
{
    /// <summary>In a round with trustees, the SHA-256 of the bid's envelope, in base64.</summary>
    public string? Envelope { get; init; }

    /// <summary>The most weight that the bidder takes with this bid. It is not sealed.</summary>
    public Exact? Capacity { get; init; }

    /// <summary>How much more the buyer would gladly pay this supplier for a unit.</summary>
    public Exact? Bonus { get; init; }

    /// <summary>For the copy of a standing bid, that bid's index in the log of the round's series.</summary>
    public int? Origin { get; init; }
}

/// <summary>The bidder's bid no longer stands.</summary>
public sealed record Withdrawn(string Round, int Index, DateTimeOffset At, string Bidder) : Entry(Round, Index, At)
{
    /// <summary>True if no bid stood. The entry then only stops one that was still on its way.</summary>
    public bool? NoBid { get; init; }
}

/// <summary>The terms change: each field that is given replaces or, for the roster, extends the one before.</summary>
public sealed record Amended(
    string Round,
    int Index,
    DateTimeOffset At,
    string Reason,
    DateTimeOffset? ClosesAt = null,
    string? Title = null,
    string? Description = null,
    IReadOnlyList<RosterLine>? Invite = null,
    IReadOnlyList<Good>? Goods = null,
    Exact? Reserve = null
) : Entry(Round, Index, At)
{
    /// <summary>Whether it changes what was bid on, so that no earlier bid stands.</summary>
    public bool VoidsBids() => Goods is not null || Reserve is not null;

    /// <summary>The names of the fields that it gives.</summary>
    public IReadOnlyList<string> Changes()
    {
        (string Name, object? Value)[] fields =
        [
            ("closesAt", ClosesAt),
            ("title", Title),
            ("description", Description),
            ("invite", Invite),
            ("goods", Goods),
            ("reserve", Reserve),
        ];
        return [.. fields.Where(field => field.Value is not null).Select(field => field.Name)];
    }

    /// <summary>The terms after it.</summary>
    public RoundTerms ApplyTo(RoundTerms terms) =>
        terms with
        {
            ClosesAt = ClosesAt ?? terms.ClosesAt,
            Title = Title ?? terms.Title,
            Description = Description ?? terms.Description,
            Roster = Invite is null ? terms.Roster : [.. terms.Roster ?? [], .. Invite],
            Goods = Goods ?? terms.Goods,
            Reserve = Reserve ?? terms.Reserve,
        };
}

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

/// <summary>The bundles, fixed before any bid is opened; under <c>capacity</c>, once the bids are ranked.</summary>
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
