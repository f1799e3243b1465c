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

    public Outcome Build(CancellationToken cancel)
    {
        CheckOrder();
        var weightsIfLast = WeightsIfLast(cancel);
        var ownBundles = IsPersonal ? partition.Bundles.ToDictionary(bundle => bundle.Bidder!) : null;
        var awards = settled.Awards.Select(
            (award, place) =>
                AwardOf(
                    award.Bidder,
                    place + 1,
                    ownBundles?[award.Bidder] ?? partition.BundleOf(place + 1),
                    weightsIfLast.ElementAtOrDefault(place)
                )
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

    /// <summary>Under <c>capacity</c>, what each winner would get in last place. The reserve alone prices that.</summary>
    private Exact[] WeightsIfLast(CancellationToken cancel)
    {
        if (round.Terms.Mechanism != Auctioneer.CapacityMechanism)
        {
            return [];
        }

        var ranked = Settlement.Ranked(round, settled.Awards.Select(award => award.Bidder));
        return [.. Capacities.WeightsIfLast(round.Terms, round.Opened.MechanismVersion, ranked, cancel)];
    }

    private void CheckOrder()
    {
        var ranked = settled.Awards.Select(award => award.Bidder).Where(opened.Amounts.ContainsKey).ToList();
        var bids = ranked
            .OrderBy(bidder => round.StandingBidOf(bidder)!.Index)
            .Select(bidder => ProfileOf(bidder).ToBid(opened.Amounts[bidder]));
        var due = Auctioneer.Rank(round.Terms, [.. bids]).Select(bid => bid.Bidder);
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

    private Award AwardOf(string bidder, int rank, Bundle bundle, Exact weightIfLast)
    {
        var award = new Award(
            rank,
            bidder,
            bundle.Goods,
            bundle.Weight,
            opened.Amounts.TryGetValue(bidder, out var amount) ? amount : (Exact?)null
        )
        {
            Capacity = ProfileOf(bidder).Capacity,
        };
        if (!opened.Payments.TryGetValue(bidder, out var payment))
        {
            return award;
        }

        CheckBounds(award, payment, weightIfLast);
        return award with { Payment = payment, Charge = Auctioneer.Charge(round.Terms, payment) };
    }

    /// <summary>
    /// Myerson's payment lies between the bundle at the reserve and the bundle at the bid. Weight that no rival below
    /// could take away goes at the reserve.
    /// </summary>
    private void CheckBounds(Award award, Exact payment, Exact weightIfLast)
    {
        var quality = ProfileOf(award.Bidder).Quality ?? Exact.One;
        var reserve = round.Terms.Reserve ?? Exact.Zero;
        var atReserve = quality * reserve * award.Weight;
        var atBid =
            IsPersonal || award.Rank == settled.Awards.Count
                ? atReserve
                : quality * ((award.Amount * (award.Weight - weightIfLast)) + (reserve * weightIfLast));
        var (least, most) = IsSale ? (atReserve, atBid) : (atBid, (Exact?)atReserve);
        if (payment < least || payment > most)
        {
            var bound = payment < least ? $"at least {least}" : $"at most {most}";
            throw new VerificationException(
                $"The payment of '{award.Bidder}' is {payment}, but whatever the others bid it is {bound}."
            );
        }
    }

    private RosterLine ProfileOf(string bidder) => round.ProfileOf(round.StandingBidOf(bidder)!);
}
