using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// As much of an outcome as follows from the log and some of the openings: what a bidder's private copy must show.
/// </summary>
internal sealed class PartialOutcome(RoundState round, Partition partition, Settled settled, Openings opened)
{
    private bool IsSale => round.Terms.Direction == Direction.Sale;

    private bool IsPersonal => round.Terms.Mechanism == Auctioneer.PersonalMechanism;

    public Outcome Build()
    {
        CheckOrder();
        var ownBundles = IsPersonal ? partition.Bundles.ToDictionary(bundle => bundle.Bidder!) : null;
        var awards = settled.Awards.Select(
            (award, place) =>
                AwardOf(award.Bidder, place + 1, ownBundles?[award.Bidder] ?? partition.BundleOf(place + 1))
        );
        return new Outcome(
            round.Terms.Mechanism,
            round.Opened.MechanismVersion,
            [.. awards],
            partition.Unallocated(round.Terms),
            [],
            partition.Warnings,
            partition.Certificate
        );
    }

    private void CheckOrder()
    {
        var ranked = settled.Awards.Select(award => award.Bidder).Where(opened.Amounts.ContainsKey).ToList();
        var due = ranked
            .OrderBy(bidder => IsSale ? -Score(bidder) : Score(bidder))
            .ThenBy(bidder => round.StandingBidOf(bidder)!.Index);
        foreach (var (above, below) in ranked.Zip(due))
        {
            if (above != below)
            {
                throw new VerificationException(
                    $"The settlement ranks '{above}' above '{below}', against their opened bids."
                );
            }
        }
    }

    private Award AwardOf(string bidder, int rank, Bundle bundle)
    {
        var award = new Award(
            rank,
            bidder,
            bundle.Goods,
            bundle.Weight,
            opened.Amounts.TryGetValue(bidder, out var amount) ? amount : (Exact?)null
        );
        if (!opened.Payments.TryGetValue(bidder, out var payment))
        {
            return award;
        }

        CheckBounds(award, payment);
        return award with { Payment = payment, Charge = Auctioneer.Charge(round.Terms, payment) };
    }

    /// <summary>
    /// Myerson's payment lies between the bundle at the reserve and the bundle at the bid. With no rival below, it is
    /// the former.
    /// </summary>
    private void CheckBounds(Award award, Exact payment)
    {
        var atReserve = Quality(award.Bidder) * (round.Terms.Reserve ?? Exact.Zero) * award.Weight;
        var atBid =
            IsPersonal || award.Rank == settled.Awards.Count
                ? atReserve
                : Quality(award.Bidder) * award.Amount * award.Weight;
        var (least, most) = IsSale ? (atReserve, atBid) : (atBid, (Exact?)atReserve);
        if (payment < least || payment > most)
        {
            var bound = payment < least ? $"at least {least}" : $"at most {most}";
            throw new VerificationException(
                $"The payment of '{award.Bidder}' is {payment}, but whatever the others bid it is {bound}."
            );
        }
    }

    private Exact Score(string bidder) => Quality(bidder) * opened.Amounts[bidder];

    private Exact Quality(string bidder) => round.ProfileOf(round.StandingBidOf(bidder)!).Quality ?? Exact.One;
}
