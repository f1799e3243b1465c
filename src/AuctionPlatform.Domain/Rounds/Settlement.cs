using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>
/// The two steps from a closed round to its outcome. The first needs no amount, though under <c>capacity</c> it needs
/// their order.
/// </summary>
public static class Settlement
{
    /// <summary>Computes the partition from the terms and the number of standing bids.</summary>
    /// <exception cref="InvalidOperationException">The mechanism is <c>capacity</c>, which needs a ranking.</exception>
    public static Partition Partition(RoundState round, CancellationToken cancel = default) =>
        PartitionByRanking(
            round,
            () => throw new InvalidOperationException("Under capacity the partition follows from the ranking."),
            cancel
        );

    /// <summary>Computes any mechanism's partition.</summary>
    /// <param name="round">A round that has closed.</param>
    /// <param name="ranking">The standing bidders, best first. Only <c>capacity</c> asks for them.</param>
    /// <param name="cancel">Aborts the work.</param>
    public static Partition PartitionByRanking(
        RoundState round,
        Func<IEnumerable<string>> ranking,
        CancellationToken cancel = default
    )
    {
        var terms = round.Terms;
        var version = round.Opened.MechanismVersion;
        return terms.Mechanism switch
        {
            Auctioneer.CapacityMechanism => Capacities.Partition(terms, version, Ranked(round, ranking()), cancel),
            Auctioneer.PersonalMechanism => PartitionAmong(
                terms,
                version,
                round.StandingBids().Select(round.ProfileOf),
                cancel
            ),
            _ => Auctioneer.Partition(terms, version, round.BidCount, cancel),
        };
    }

    /// <summary>The standing bidders, best first, given the amount behind each one's bid.</summary>
    public static IEnumerable<string> Ranking(RoundState round, Func<BidPlaced, Exact> amountOf) =>
        Auctioneer.Rank(round.Terms, OpenBids(round, amountOf)).Select(bid => bid.Bidder);

    /// <summary>What <see cref="Capacities"/> needs to know of standing bidders, in the order given.</summary>
    internal static IReadOnlyList<RankedBidder> Ranked(RoundState round, IEnumerable<string> ranking) =>
        [
            .. ranking
                .Select(bidder => round.StandingBidOf(bidder)!)
                .Select(bid => new RankedBidder(bid.Bidder, bid.Index, round.ProfileOf(bid).Capacity)),
        ];

    /// <summary>The <c>nash-personal</c> partition among the given bidders.</summary>
    public static Partition PartitionAmong(
        Terms terms,
        int version,
        IEnumerable<RosterLine> bidders,
        CancellationToken cancel = default
    ) =>
        Auctioneer.PartitionPersonal(
            terms,
            version,
            bidders.ToDictionary(
                line => line.Bidder,
                line => line.Weights ?? throw new InvalidAuctionException($"Bidder '{line.Bidder}' has no weights.")
            ),
            cancel
        );

    /// <summary>Allocates and prices a partition, given the amount behind each standing bid.</summary>
    public static Outcome Price(RoundState round, Partition partition, Func<BidPlaced, Exact> amountOf) =>
        Price(round, partition, amountOf, CancellationToken.None);

    /// <summary>The same, but it can be aborted.</summary>
    public static Outcome Price(
        RoundState round,
        Partition partition,
        Func<BidPlaced, Exact> amountOf,
        CancellationToken cancel
    ) => Auctioneer.Price(round.Terms, round.Opened.MechanismVersion, partition, OpenBids(round, amountOf), cancel);

    /// <summary>The standing bids with their amounts, earliest first.</summary>
    public static IReadOnlyList<Bid> OpenBids(RoundState round, Func<BidPlaced, Exact> amountOf) =>
        [.. round.StandingBids().Select(bid => round.ProfileOf(bid).ToBid(amountOf(bid)))];

    /// <summary>
    /// An outcome as one bidder of a private round sees it: every bundle, its own money, and no totals.
    /// </summary>
    public static Outcome PrivateCopy(Outcome outcome, string bidder) =>
        outcome with
        {
            Awards =
            [
                .. outcome.Awards.Select(award =>
                    award.Bidder == bidder ? award : award with { Amount = null, Payment = null, Charge = null }
                ),
            ],
            Welfare = null,
            Revenue = null,
        };
}
