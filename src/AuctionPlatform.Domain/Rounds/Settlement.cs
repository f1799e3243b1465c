using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>The two steps from a closed round to its outcome. Only the second is given the amounts.</summary>
public static class Settlement
{
    /// <summary>Computes the partition from the terms and the number of standing bids.</summary>
    public static Partition Partition(RoundState round, CancellationToken cancel = default) =>
        round.Terms.Mechanism == Auctioneer.PersonalMechanism
            ? PartitionAmong(
                round.Terms,
                round.Opened.MechanismVersion,
                round.StandingBids().Select(round.ProfileOf),
                cancel
            )
            : Auctioneer.Partition(round.Terms, round.Opened.MechanismVersion, round.BidCount, cancel);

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
        Auctioneer.Price(round.Terms, round.Opened.MechanismVersion, partition, OpenBids(round, amountOf));

    /// <summary>The standing bids with their amounts, earliest first.</summary>
    public static IReadOnlyList<Bid> OpenBids(RoundState round, Func<BidPlaced, Exact> amountOf) =>
        [
            .. round
                .StandingBids()
                .Select(bid =>
                {
                    var profile = round.ProfileOf(bid);
                    return new Bid(bid.Bidder, amountOf(bid), profile.Quality, profile.Weights);
                }),
        ];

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
