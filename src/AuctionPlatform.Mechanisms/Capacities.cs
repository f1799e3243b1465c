using AuctionPlatform.Mechanisms.Version1;

namespace AuctionPlatform.Mechanisms;

/// <summary>
/// What follows under the mechanism <c>capacity</c> from a ranking and the capacities, with no amount. Every list of
/// bidders here has the best bid first.
/// </summary>
public static class Capacities
{
    /// <summary>The lesser of two limits, either of which may be absent.</summary>
    public static Exact? Least(Exact? first, Exact? second) => first is null || second < first ? second : first;

    /// <summary>How many of the best bids win.</summary>
    public static int Winners(Terms terms, IEnumerable<Exact?> capacities) =>
        new Coverage(terms.Goods, terms.MaxWinners, [.. capacities.Select(own => Least(own, terms.MaxWeight))]).Winners;

    /// <summary>Each winner's bundle, in order of rank.</summary>
    public static Partition Partition(
        Terms terms,
        int version,
        IReadOnlyList<RankedBidder> ranked,
        CancellationToken cancel = default
    ) => CheckedRules(terms, version, ranked, cancel).Partition();

    /// <summary>
    /// For each winner, the weight that it gets at its own rank, and would get at each lower one. Past the end of its
    /// list it gets nothing. Each step down is a step of its payment.
    /// </summary>
    public static IReadOnlyList<IReadOnlyList<Exact>> WeightsByRank(
        Terms terms,
        int version,
        IReadOnlyList<RankedBidder> ranked,
        CancellationToken cancel = default
    ) => CheckedRules(terms, version, ranked, cancel).WeightsByRank();

    /// <summary>For each winner, the weight that it would get in last place. The reserve is the price of that.</summary>
    public static IReadOnlyList<Exact> WeightsIfLast(
        Terms terms,
        int version,
        IReadOnlyList<RankedBidder> ranked,
        CancellationToken cancel = default
    ) =>
        [
            .. WeightsByRank(terms, version, ranked, cancel)
                .Select((weights, rank) => weights.ElementAtOrDefault(ranked.Count - 1 - rank)),
        ];

    internal static CapacityRules Rules(Terms terms, IReadOnlyList<RankedBidder> ranked, CancellationToken cancel) =>
        new(Auctioneer.Request(terms, ranked.Count, [], cancel), ranked);

    private static CapacityRules CheckedRules(
        Terms terms,
        int version,
        IReadOnlyList<RankedBidder> ranked,
        CancellationToken cancel
    )
    {
        if (terms.Mechanism != Auctioneer.CapacityMechanism)
        {
            throw new InvalidAuctionException("Only the mechanism capacity splits the goods by a ranking.");
        }

        Validation.Check(terms, Limits.GoodsPerSolve);
        Validation.CheckBids(terms, [.. ranked.Select(one => new Bid(one.Bidder, 0) { Capacity = one.Capacity })]);
        _ = MechanismVersions.Get(terms.Mechanism, version);
        return Rules(terms, ranked, cancel);
    }
}
