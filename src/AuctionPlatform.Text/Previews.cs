using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>What a round's terms would give, before anyone has bid.</summary>
public static class Previews
{
    private const int FewBidders = 3;

    /// <summary>All who are invited, or else a few, and one more than can win.</summary>
    public static int LikelyBidders(RoundTerms terms)
    {
        if (terms.Roster is { } roster)
        {
            return roster.Count;
        }

        var most = MostBidders(terms);
        var winners = terms.Mechanism switch
        {
            Auctioneer.CapacityMechanism => Capacities.Winners(terms, new Exact?[most]),
            Auctioneer.PositionsMechanism => terms.BundlesFor(most),
            _ => Math.Min(terms.MaxWinners ?? 0, most),
        };
        int[] floors = [FewBidders, terms.MinBids ?? 0, winners + 1];
        return Math.Min(floors.Max(), most);
    }

    public static int MostBidders(Terms terms) =>
        terms.Mechanism == Auctioneer.CapacityMechanism ? Limits.BiddersByCapacity : Limits.BiddersPerRound;

    /// <summary>
    /// The bundles that so many bidders would get, with the notes on them. Where it matters who bids, they are the first
    /// lines of the roster, in its order.
    /// </summary>
    public static Partition Of(RoundTerms terms, int version, int bidders, CancellationToken cancel = default)
    {
        var (partition, notes) = Foresee(terms, version, bidders, cancel);
        return notes is [] ? partition : partition with { Notes = [.. notes.Select(note => note.Text)] };
    }

    /// <summary>The notes on a request for a round, found with no long search. A bad request has none.</summary>
    public static IReadOnlyList<SellerNote> NotesOn(NewRound request, CancellationToken cancel = default)
    {
        try
        {
            RoundValidation.Check(request);
        }
        catch (InvalidAuctionException)
        {
            return [];
        }

        // So loose a tolerance is met at once, and changes little in how even the bundles are.
        var terms = request.ToTerms() with { Epsilon = 0.4m, Roster = LinesOfBids(request) ?? request.Roster };
        var version = Auctioneer.CurrentVersion(terms.Mechanism);
        return terms.Roster is [] ? [] : Foresee(terms, version, LikelyBidders(terms), cancel).Notes;
    }

    private static (Partition Partition, SellerNote[] Notes) Foresee(
        RoundTerms terms,
        int version,
        int bidders,
        CancellationToken cancel
    )
    {
        var (partition, atReserve) = Split(terms, version, bidders, cancel);
        SellerNote?[] notes =
        [
            SellerNotes.OnReserve(terms, bidders, atReserve, partition.Bundles.Select(bundle => bundle.Weight)),
            SellerNotes.OnGoodsLeft(terms, terms.Roster?.Select(line => line.Capacity).ToList()),
        ];
        return (partition, [.. notes.OfType<SellerNote>()]);
    }

    /// <summary>An instant round's standing bids as a roster, best first.</summary>
    private static List<RosterLine>? LinesOfBids(NewRound request)
    {
        if (request.Bids is null)
        {
            return null;
        }

        var invited = (request.Roster ?? []).ToDictionary(line => line.Bidder);
        Bid[] standing = [.. request.Bids.Where(bid => Auctioneer.MissesReserve(request, bid.Amount) is null)];
        return [.. Auctioneer.Rank(request, standing).Select(LineOf)];

        RosterLine LineOf(Bid bid)
        {
            var line = invited.GetValueOrDefault(bid.Bidder);
            return new(bid.Bidder, Weights: bid.Weights ?? line?.Weights)
            {
                Capacity = Capacities.Least(bid.Capacity, line?.Capacity),
            };
        }
    }

    private static (Partition, Exact AtReserve) Split(
        RoundTerms terms,
        int version,
        int bidders,
        CancellationToken cancel
    )
    {
        if (terms.Mechanism == Auctioneer.PersonalMechanism)
        {
            var own = Settlement.PartitionAmong(terms, version, terms.Roster!.Take(bidders), cancel);
            return (own, Words.Total(own.Bundles.Select(bundle => bundle.Weight)));
        }

        if (terms.Mechanism != Auctioneer.CapacityMechanism)
        {
            var sorted = Auctioneer.Partition(terms, version, bidders, cancel);
            return (sorted, sorted.BundleOf(bidders).Weight * bidders);
        }

        Validation.CheckBidderCount(terms, bidders);
        var lines = terms.Roster?.Take(bidders)
            ?? Enumerable.Range(0, bidders).Select(place => new RosterLine($"{place}"));
        RankedBidder[] ranked = [.. lines.Select((line, place) => new RankedBidder(line.Bidder, place, line.Capacity))];
        var partition = terms.Roster is null
            ? Auctioneer.Partition(terms, version, bidders, cancel)
            : Capacities.Partition(terms, version, ranked, cancel);
        return (partition, Words.Total(Capacities.WeightsIfLast(terms, version, ranked, cancel)));
    }
}
