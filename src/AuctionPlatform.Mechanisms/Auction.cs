using System.Diagnostics.CodeAnalysis;

namespace AuctionPlatform.Mechanisms;

/// <summary>Terms and bids: all that an outcome follows from.</summary>
public sealed record Auction : Terms
{
    /// <summary>Starts from the default terms.</summary>
    public Auction() { }

    /// <summary>Joins terms with bids.</summary>
    [SetsRequiredMembers]
    public Auction(Terms terms, IReadOnlyList<Bid> bids)
        : base(terms) => Bids = bids;

    /// <summary>The bids. Of equal scores, the earlier ranks first.</summary>
    public required IReadOnlyList<Bid> Bids { get; init; }

    /// <summary>How long the partitioner may search.</summary>
    public Effort Effort { get; init; }
}

/// <summary>How long a partitioner may search.</summary>
public enum Effort
{
    /// <summary>A round's step limit.</summary>
    Bounded,

    /// <summary>Until epsilon is met. Offline only.</summary>
    Unbounded,
}

/// <summary>One bidder's price for a unit of weight.</summary>
/// <param name="Bidder">Who bids.</param>
/// <param name="Amount">The price, or in procurement the cost, of one unit.</param>
/// <param name="Quality">A public positive factor on the amount; 1 if absent.</param>
/// <param name="Weights">Under a personal mechanism, this bidder's own weight for each good's id.</param>
public sealed record Bid(
    string Bidder,
    Exact Amount,
    Exact? Quality = null,
    IReadOnlyDictionary<string, Exact>? Weights = null
)
{
    /// <summary>Under the mechanism <c>capacity</c>, the most weight that this bidder takes. It is public.</summary>
    public Exact? Capacity { get; init; }

    /// <summary>In procurement, how much more the buyer would gladly pay this supplier for a unit.</summary>
    public Exact? Bonus { get; init; }
}
