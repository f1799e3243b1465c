namespace AuctionPlatform.Mechanisms.Pricing;

/// <summary>The sorted allocation (Definition 2): the j-th heaviest bundle goes to the j-th best score.</summary>
internal static class Allocation
{
    public static Outcome Settle(Terms terms, Release release, Partition partition, IReadOnlyList<Bid> standing)
    {
        var sale = terms.Direction == Direction.Sale;
        var reserve = terms.Reserve ?? Exact.Zero;
        var (bids, scores) = Rank(standing, sale);
        var (bundles, payments) = Releases.IsPersonal(terms.Mechanism)
            ? OwnBundles(partition, bids, reserve)
            : (
                partition.Bundles,
                sale
                    ? Myerson.Sale(partition.Bundles, bids, scores, reserve)
                    : Myerson.Procurement(partition.Bundles, scores, reserve)
            );

        var awards = new Award[bids.Length];
        Exact welfare = Exact.Zero,
            revenue = Exact.Zero;
        for (var j = 0; j < awards.Length; j++)
        {
            var (bundle, payment) = (bundles[j], payments[j]);
            var value = scores[j] * bundle.Weight;
            Invariants.CheckPayment(terms.Direction, payment, value);
            welfare += sale ? value : (reserve * bundle.Weight) - value;
            revenue += payment;
            awards[j] = new Award(
                j + 1,
                bids[j].Bidder,
                bundle.Goods,
                bundle.Weight,
                bids[j].Amount,
                payment,
                Auctioneer.Charge(terms, payment)
            );
        }

        string[] unallocated = awards.Length == 0 ? [.. terms.Goods.Select(good => good.Id)] : [];
        return new Outcome(
            release.Mechanism,
            release.Version,
            awards,
            unallocated,
            [],
            partition.Warnings,
            partition.Certificate,
            welfare,
            revenue
        );
    }

    private static (Bid[] Bids, Exact[] Scores) Rank(IReadOnlyList<Bid> standing, bool highestFirst)
    {
        var keys = new Exact[standing.Count];
        for (var i = 0; i < keys.Length; i++)
        {
            var score = standing[i].Quality is { } quality ? quality * standing[i].Amount : standing[i].Amount;
            keys[i] = highestFirst ? score : -score;
        }

        var order = StableSort.Descending(keys);
        var bids = new Bid[keys.Length];
        var scores = new Exact[keys.Length];
        for (var j = 0; j < order.Length; j++)
        {
            bids[j] = standing[order[j]];
            scores[j] = highestFirst ? keys[order[j]] : -keys[order[j]];
        }

        return (bids, scores);
    }

    // No amount moves a personal bundle, so Myerson's payment is the reserve on its weight.
    private static (IReadOnlyList<Bundle> Bundles, Exact[] Payments) OwnBundles(
        Partition partition,
        Bid[] bids,
        Exact reserve
    )
    {
        Dictionary<string, Bundle> byBidder = partition.Bundles.ToDictionary(bundle => bundle.Bidder!);
        var bundles = Array.ConvertAll(bids, bid => byBidder[bid.Bidder]);
        return (bundles, Array.ConvertAll(bundles, bundle => reserve * bundle.Weight));
    }
}
