using AuctionPlatform.Mechanisms.Pricing;

namespace AuctionPlatform.Mechanisms;

/// <summary>
/// Settles auctions. Every method is a pure function that is safe on any thread, and throws
/// <see cref="InvalidAuctionException"/> for bad input. Cancellation aborts, and never changes a result.
/// </summary>
public static class Auctioneer
{
    /// <summary>The mechanism whose partition depends on who bids, though not on what.</summary>
    public const string PersonalMechanism = "nash-personal";

    /// <summary>The names of the mechanisms.</summary>
    public static IReadOnlyList<string> Mechanisms => Releases.Names;

    /// <summary>The version that a new auction gets.</summary>
    public static int CurrentVersion(string mechanism) => Releases.Current(mechanism).Version;

    /// <summary>Whether this library can compute that version of that mechanism.</summary>
    public static bool Knows(string mechanism, int version) => Releases.Find(mechanism, version) is not null;

    /// <summary>Why an amount does not stand, or null if it does.</summary>
    public static string? MissesReserve(Terms terms, Exact amount) =>
        (terms.Direction, terms.Reserve) switch
        {
            (Direction.Sale, { } floor) when amount < floor => $"The amount {amount} is below the reserve of {floor}.",
            (Direction.Procurement, { } ceiling) when amount > ceiling =>
                $"The amount {amount} is above the reserve of {ceiling}, the highest cost accepted.",
            _ => null,
        };

    /// <summary>A payment rounded in the bidder's favour, and written with exactly the terms' decimals.</summary>
    public static string Charge(Terms terms, Exact payment) =>
        (terms.Direction == Direction.Sale ? payment.Floor(terms.Decimals) : payment.Ceiling(terms.Decimals)).ToFixed(
            terms.Decimals
        );

    /// <summary>Checks the auction, sets aside bids that miss the reserve, partitions the goods and prices the bundles.</summary>
    public static Outcome Settle(Auction auction, CancellationToken cancel = default)
    {
        Validation.Check(auction, Limits.GoodsPerSolve, Limits.BiddersPerSolve);
        var standing = new List<Bid>(auction.Bids.Count);
        var rejected = new List<Rejection>();
        foreach (var bid in auction.Bids)
        {
            if (MissesReserve(auction, bid.Amount) is { } reason)
            {
                rejected.Add(new Rejection(bid.Bidder, reason));
            }
            else
            {
                standing.Add(bid);
            }
        }

        var release = Releases.Current(auction.Mechanism);
        var profiles = Releases.IsPersonal(auction.Mechanism)
            ? InOrder(standing.Select(bid => new Profile(bid.Bidder, bid.Weights!)))
            : [];
        var partition = release.Partition(Request(auction, standing.Count, profiles, cancel));
        return Allocation.Settle(auction, release, partition, standing) with { Rejected = rejected };
    }

    /// <summary>
    /// Splits the goods into one bundle for each winner among so many bidders, under any mechanism but
    /// <c>nash-personal</c>.
    /// </summary>
    public static Partition Partition(Terms terms, int version, int bidders, CancellationToken cancel = default)
    {
        Validation.Check(terms, Limits.GoodsPerSolve);
        Validation.CheckNumber(bidders, "the number of bidders");
        Validation.CheckCount(bidders, Limits.BiddersPerSolve, "bidders");
        return Releases.IsPersonal(terms.Mechanism) && bidders > 0
            ? throw new InvalidAuctionException(
                "Under nash-personal the bundles follow from each bidder's own weights, not from a number of bidders."
            )
            : Releases.Get(terms.Mechanism, version).Partition(Request(terms, bidders, [], cancel));
    }

    /// <summary>Computes each bidder's bundle under <c>nash-personal</c>, from the bidders' public weights.</summary>
    public static Partition PartitionPersonal(
        Terms terms,
        int version,
        IReadOnlyDictionary<string, IReadOnlyDictionary<string, Exact>> weightsByBidder,
        CancellationToken cancel = default
    )
    {
        Validation.Check(terms, Limits.GoodsPerSolve);
        Validation.CheckCount(weightsByBidder.Count, Limits.BiddersPerSolve, "bidders");
        var profiles = InOrder(weightsByBidder.Select(pair => new Profile(pair.Key, pair.Value)));
        foreach (var profile in profiles)
        {
            Validation.CheckProfile(terms, profile.Bidder, null, profile.Weights);
        }

        return Releases.Get(terms.Mechanism, version).Partition(Request(terms, profiles.Length, profiles, cancel));
    }

    /// <summary>Gives each standing bid its bundle and its payment. Of equal scores, the earlier in the list ranks first.</summary>
    /// <exception cref="InvalidOperationException">The partition is not one of these goods for these bidders.</exception>
    public static Outcome Price(Terms terms, int version, Partition partition, IReadOnlyList<Bid> standing)
    {
        Validation.Check(terms, Limits.GoodsPerSolve);
        Validation.CheckBids(terms, standing);
        foreach (var bid in standing)
        {
            if (MissesReserve(terms, bid.Amount) is not null)
            {
                throw new InvalidAuctionException(
                    $"The bid of {Quote.Text(bid.Bidder)} misses the reserve, so it cannot stand."
                );
            }
        }

        Invariants.CheckPartition(terms, partition, standing);
        return Allocation.Settle(terms, Releases.Get(terms.Mechanism, version), partition, standing);
    }

    private static Profile[] InOrder(IEnumerable<Profile> profiles) =>
        [.. profiles.OrderBy(profile => profile.Bidder, StringComparer.Ordinal)];

    private static PartitionRequest Request(Terms terms, int bidders, Profile[] profiles, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        return new PartitionRequest(
            terms.Goods,
            terms.BundlesFor(bidders),
            terms.Epsilon,
            (terms as Auction)?.Effort ?? Effort.Bounded,
            profiles,
            cancel
        )
        {
            MaxWeight = terms.MaxWeight,
        };
    }
}
