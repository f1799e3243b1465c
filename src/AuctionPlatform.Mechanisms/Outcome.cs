namespace AuctionPlatform.Mechanisms;

/// <summary>Who gets what and pays what.</summary>
/// <param name="Mechanism">The partitioner's name.</param>
/// <param name="MechanismVersion">Its version.</param>
/// <param name="Awards">One for each standing bid, in rank order. Those of the losers are empty.</param>
/// <param name="Unallocated">The goods that nobody gets: those in no bundle, or all if no bid stands.</param>
/// <param name="Rejected">The bids that missed the reserve.</param>
/// <param name="Warnings">What a seller should know about the partition. They reveal no amount.</param>
/// <param name="Certificate">What is proven about the partition.</param>
/// <param name="Welfare">The sum of the bidders' values. Absent from a bidder's private copy.</param>
/// <param name="Revenue">The sum of the payments. Absent from a bidder's private copy.</param>
public sealed record Outcome(
    string Mechanism,
    int MechanismVersion,
    IReadOnlyList<Award> Awards,
    IReadOnlyList<string> Unallocated,
    IReadOnlyList<Rejection> Rejected,
    IReadOnlyList<string> Warnings,
    Certificate Certificate,
    Exact? Welfare = null,
    Exact? Revenue = null
)
{
    /// <summary>How many of the first awards are winners', under the terms that it was settled on.</summary>
    public int WinnersUnder(Terms terms) =>
        terms.Mechanism == Auctioneer.CapacityMechanism
            ? Capacities.Winners(terms, Awards.Select(award => award.Capacity))
            : terms.BundlesFor(Awards.Count);
}

/// <summary>One bidder's bundle and price. A private copy lacks the money of other bidders.</summary>
/// <param name="Rank">From 1.</param>
/// <param name="Bidder">Who gets it.</param>
/// <param name="Goods">The ids of the bundle's goods.</param>
/// <param name="Weight">The bundle's weight.</param>
/// <param name="Amount">What the bidder bid.</param>
/// <param name="Payment">Myerson's payment, exact.</param>
/// <param name="Charge">The payment rounded in the bidder's favour, written with exactly the terms' decimals.</param>
public sealed record Award(
    int Rank,
    string Bidder,
    IReadOnlyList<string> Goods,
    Exact Weight,
    Exact? Amount = null,
    Exact? Payment = null,
    string? Charge = null
)
{
    /// <summary>The bidder's capacity, if it has one.</summary>
    public Exact? Capacity { get; init; }
}

/// <summary>A bid that does not stand.</summary>
/// <param name="Bidder">Whose it is.</param>
/// <param name="Reason">A sentence that quotes the amount and the reserve.</param>
public sealed record Rejection(string Bidder, string Reason);
