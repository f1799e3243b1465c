namespace AuctionPlatform.Mechanisms.Pricing;

/// <summary>The sorted allocation (Definition 2): the j-th heaviest bundle goes to the j-th best score.</summary>
internal static class Allocation
{
    public static Outcome Settle(Terms terms, int version, Partition partition, IReadOnlyList<Bid> standing)
    {
        var sale = terms.Direction == Direction.Sale;
        var (bids, scores) = Rank(standing, sale);
        var isPersonal = Auctioneer.TakesOwnWeights(terms.Mechanism);
        var bundles = isPersonal ? OwnBundles(partition, bids) : BundlesByRank(partition, bids.Length);
        var payments = Myerson.Payments(terms, Array.ConvertAll(bundles, bundle => bundle.Weight), bids, scores);

        var awards = new Award[bids.Length];
        Exact welfare = Exact.Zero,
            revenue = Exact.Zero;
        for (var j = 0; j < awards.Length; j++)
        {
            var (bundle, payment) = (bundles[j], payments[j]);
            var value = scores[j] * bundle.Weight;
            Invariants.CheckPayment(terms.Direction, payment, value);
            welfare += WelfareOf(terms, scores[j], bundle.Weight);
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

        return new Outcome(
            terms.Mechanism,
            version,
            awards,
            partition.Unallocated(terms),
            [],
            partition.Warnings,
            partition.Certificate,
            welfare,
            revenue
        );
    }

    /// <summary>What a bundle is worth to its buyer, or how far its supplier's cost lies under the reserve.</summary>
    public static Exact WelfareOf(Terms terms, Exact score, Exact weight) =>
        (terms.Direction == Direction.Sale ? score : terms.Reserve.GetValueOrDefault() - score) * weight;

    public static (Bid[] Bids, Exact[] Scores) Rank(IReadOnlyList<Bid> standing, bool highestFirst)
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

    // A bidder past maxWinners has a bundle of weight 0, so the last winner's whole bundle is a step that it prices.
    private static Bundle[] BundlesByRank(Partition partition, int bidders) =>
        [.. Enumerable.Range(1, bidders).Select(partition.BundleOf)];

    private static Bundle[] OwnBundles(Partition partition, Bid[] bids)
    {
        Dictionary<string, Bundle> byBidder = partition.Bundles.ToDictionary(bundle => bundle.Bidder!);
        return Array.ConvertAll(bids, bid => byBidder[bid.Bidder]);
    }
}
