using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>An auction's terms, and when, by whom and how openly it is bid on.</summary>
public record RoundTerms : Terms
{
    /// <summary>A name for people.</summary>
    public string? Title { get; init; }

    /// <summary>Plain text for bidders.</summary>
    public string? Description { get; init; }

    /// <summary>No bid stands before this time.</summary>
    public DateTimeOffset? OpensAt { get; init; }

    /// <summary>No bid stands from this time on, and the round closes by itself.</summary>
    public DateTimeOffset? ClosesAt { get; init; }

    /// <summary>If true, the round cannot be closed before <see cref="ClosesAt"/>. It can still be cancelled.</summary>
    public bool? FirmDeadline { get; init; }

    /// <summary>Who opens the bids, if not the node. It needs <see cref="ClosesAt"/>, and makes that firm.</summary>
    public TrusteeTerms? Trustees { get; init; }

    /// <summary>With fewer standing bids at close, the round is cancelled.</summary>
    public int? MinBids { get; init; }

    /// <summary>The only bidders who may see the round and bid. Without one, all may.</summary>
    public IReadOnlyList<RosterLine>? Roster { get; init; }

    /// <summary>What bidders see of each other's money after close.</summary>
    public Disclosure Disclosure { get; init; }

    /// <summary>Whether winners are billed for their awards, as they are by default, or for what is delivered.</summary>
    public BillingBasis? Billing { get; init; }

    /// <summary>The settled round that first offered these goods, where they were voided or unallocated.</summary>
    public string? Reoffers { get; init; }

    /// <summary>The terms alone, without what a derived record adds, and with one spelling of each default.</summary>
    public RoundTerms ToTerms() =>
        new(this)
        {
            Decimals = Decimals,
            Billing = Billing == BillingBasis.Award ? null : Billing,
            Reserve = Reserve ?? (Direction == Direction.Sale ? Exact.Zero : (Exact?)null),
            FirmDeadline = FirmDeadline == true || Trustees is not null ? true : null,
        };
}

/// <summary>An invited bidder, with its public quality and, under <c>nash-personal</c>, its own weights.</summary>
public sealed record RosterLine(
    string Bidder,
    Exact? Quality = null,
    IReadOnlyDictionary<string, Exact>? Weights = null
)
{
    /// <summary>Under the mechanism <c>capacity</c>, the most weight that it gets. Its bid may set less.</summary>
    public Exact? Capacity { get; init; }

    /// <summary>In procurement, how much more the buyer would gladly pay this supplier for a unit.</summary>
    public Exact? Bonus { get; init; }

    /// <summary>This bidder's bid of an amount.</summary>
    public Bid ToBid(Exact amount) => new(Bidder, amount, Quality, Weights) { Capacity = Capacity, Bonus = Bonus };
}

/// <summary>What bidders see of each other's money after close.</summary>
public enum Disclosure
{
    /// <summary>Every bundle, but only its own amount and payment.</summary>
    Private,

    /// <summary>Everything.</summary>
    Public,

    /// <summary>Everything, and once the round has ended so does anyone, with no key and with the bidders' names.</summary>
    Open,
}

/// <summary>What a winner is billed for.</summary>
public enum BillingBasis
{
    /// <summary>Its award, when the round settles.</summary>
    Award,

    /// <summary>Each unit that is reported, at its award's price, up to the forecast.</summary>
    Delivery,
}
