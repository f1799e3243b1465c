namespace AuctionPlatform.Mechanisms.Pricing;

/// <summary>
/// What must hold before an outcome is handed out. A breach is a fault of the program, never of a bidder.
/// </summary>
internal static class Invariants
{
    /// <summary>One bundle for each winner, each good that fits once, true weights, and heaviest first.</summary>
    public static void CheckPartition(Terms terms, Partition partition, IReadOnlyList<Bid> standing)
    {
        var winners = terms.BundlesFor(standing.Count);
        Require(partition.Bundles.Count == winners, "the bundles and the winning bids differ in number");
        var personal = Auctioneer.TakesOwnWeights(terms.Mechanism) ? standing.ToDictionary(bid => bid.Bidder) : null;
        var unseen = GoodIndex.Build(terms.Goods);
        Exact? previous = null;
        foreach (var bundle in partition.Bundles)
        {
            Bid? owner = null;
            Require(
                personal is null || personal.Remove(bundle.Bidder ?? "", out owner),
                "a bundle is not for a standing bidder"
            );
            var weight = Exact.Zero;
            foreach (var good in bundle.Goods)
            {
                Require(unseen.Remove(good, out var index), "a good is unknown or in two bundles");
                weight += owner is null ? terms.Goods[index].Weight : owner.Weights!.GetValueOrDefault(good);
            }

            Require(weight == bundle.Weight, "a bundle's weight is not that of its goods");
            Require(personal is not null || !(weight > previous), "the bundles are not heaviest first");
            Require(terms.MaxWeight is null || weight <= terms.MaxWeight, "a bundle weighs more than maxWeight");
            previous = weight;
        }

        if (previous is not { } lightest || terms.Mechanism == Auctioneer.PositionsMechanism)
        {
            return;
        }

        foreach (var good in unseen.Values)
        {
            var isTooHeavy = terms.MaxWeight is { } limit && lightest + terms.Goods[good].Weight > limit;
            Require(isTooHeavy, "a good is in no bundle");
        }
    }

    /// <summary>Under <c>capacity</c>, the partition to price must be the one that the bids give.</summary>
    public static void CheckSameBundles(Partition given, Partition due)
    {
        Require(given.Bundles.Count == due.Bundles.Count, "the bundles and the winning bids differ in number");
        foreach (var (bundle, dueBundle) in given.Bundles.Zip(due.Bundles))
        {
            Require(bundle.Goods.SequenceEqual(dueBundle.Goods), "a bundle is not the one that the ranking gives");
        }
    }

    public static void CheckCapacity(Bid bid, Bundle bundle) =>
        Require(bid.Capacity is null || bundle.Weight <= bid.Capacity, "a bidder would get more than its capacity");

    /// <summary>No buyer pays more than its value, and no supplier is paid less than its cost.</summary>
    public static void CheckPayment(Direction direction, Exact payment, Exact value) =>
        Require(
            direction == Direction.Sale ? payment.Sign >= 0 && payment <= value : payment >= value,
            "a bidder would lose by taking part"
        );

    private static void Require(bool holds, string breach)
    {
        if (!holds)
        {
            throw new InvalidOperationException($"The auction cannot be settled: {breach}.");
        }
    }
}
