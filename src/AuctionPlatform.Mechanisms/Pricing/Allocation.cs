namespace AuctionPlatform.Mechanisms.Pricing;

/// <summary>From the standing bids and their bundles to an outcome.</summary>
internal static class Allocation
{
    /// <summary>The sorted allocation (Definition 2): the j-th heaviest bundle goes to the j-th best score.</summary>
    public static Outcome Settle(Terms terms, int version, Partition partition, IReadOnlyList<Bid> standing)
    {
        var ranking = Ranking.Of(standing, terms.Direction);
        var (bids, scores, _) = ranking;
        var isPersonal = Auctioneer.TakesOwnWeights(terms.Mechanism);
        var bundles = isPersonal ? OwnBundles(partition, bids) : BundlesByRank(partition, bids.Length);
        var payments = Myerson.Payments(terms, Array.ConvertAll(bundles, bundle => bundle.Weight), bids, scores);
        return OutcomeOf(terms, version, partition, ranking, bundles, payments);
    }

    /// <summary>Under <c>capacity</c>, the ranking comes first and the bundles follow from it.</summary>
    public static (Partition Partition, Outcome Outcome) SettleByCapacity(
        Terms terms,
        int version,
        IReadOnlyList<Bid> standing,
        CancellationToken cancel
    )
    {
        var ranking = Ranking.Of(standing, terms.Direction);
        var rules = Capacities.Rules(terms, ranking.WithoutAmounts(), cancel);
        var partition = rules.Partition();
        var bundles = BundlesByRank(partition, standing.Count);
        var payments = Myerson.Payments(terms, rules.WeightsByRank(), ranking);
        return (partition, OutcomeOf(terms, version, partition, ranking, bundles, payments));
    }

    private static Outcome OutcomeOf(
        Terms terms,
        int version,
        Partition partition,
        Ranking ranking,
        Bundle[] bundles,
        Exact[] payments
    )
    {
        var (bids, scores, _) = ranking;
        var awards = new Award[bids.Length];
        Exact welfare = Exact.Zero,
            revenue = Exact.Zero;
        for (var j = 0; j < awards.Length; j++)
        {
            var (bundle, payment) = (bundles[j], payments[j]);
            var value = (bids[j].Bonus is null ? scores[j] : bids[j].Amount) * bundle.Weight;
            Invariants.CheckCapacity(bids[j], bundle);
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
            )
            {
                Capacity = bids[j].Capacity,
            };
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

    /// <summary>What a bundle is worth to its buyer, or how far its supplier's score lies under the reserve.</summary>
    public static Exact WelfareOf(Terms terms, Exact score, Exact weight) =>
        (terms.Direction == Direction.Sale ? score : terms.Reserve.GetValueOrDefault() - score) * weight;

    // A bidder past maxWinners has a bundle of weight 0, so the last winner's whole bundle is a step that it prices.
    private static Bundle[] BundlesByRank(Partition partition, int bidders) =>
        [.. Enumerable.Range(1, bidders).Select(partition.BundleOf)];

    private static Bundle[] OwnBundles(Partition partition, Bid[] bids)
    {
        Dictionary<string, Bundle> byBidder = partition.Bundles.ToDictionary(bundle => bundle.Bidder!);
        return Array.ConvertAll(bids, bid => byBidder[bid.Bidder]);
    }
}
