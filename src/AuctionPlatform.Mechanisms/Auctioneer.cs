using AuctionPlatform.Mechanisms.Pricing;
using AuctionPlatform.Mechanisms.Version1;

namespace AuctionPlatform.Mechanisms;

/// <summary>
/// Settles auctions. Every method is a pure function that is safe on any thread, and throws
/// <see cref="InvalidAuctionException"/> for bad input. Cancellation aborts, and never changes a result.
/// </summary>
public static class Auctioneer
{
    /// <summary>The mechanism whose partition depends on who bids, though not on what.</summary>
    public const string PersonalMechanism = "nash-personal";

    /// <summary>The mechanism that reads the bids. It is not truthful, so only <see cref="Settle"/> takes it.</summary>
    public const string PersonalEf1Mechanism = "ef1-personal";

    /// <summary>The mechanism in which each bidder may limit its weight. See <see cref="Capacities"/>.</summary>
    public const string CapacityMechanism = "capacity";

    /// <summary>The mechanism that gives each winner one good.</summary>
    public const string PositionsMechanism = "positions";

    /// <summary>The names of the truthful mechanisms, which a round may use.</summary>
    public static IReadOnlyList<string> Mechanisms => MechanismVersions.Names;

    /// <summary>Whether each bidder brings its own weights to this mechanism.</summary>
    public static bool TakesOwnWeights(string mechanism) => mechanism is PersonalMechanism or PersonalEf1Mechanism;

    /// <summary>The version that a new auction gets.</summary>
    public static int CurrentVersion(string mechanism) => MechanismVersions.Current(mechanism).Version;

    /// <summary>Whether this library can compute that version of that mechanism.</summary>
    public static bool Knows(string mechanism, int version) => MechanismVersions.Find(mechanism, version) is not null;

    /// <summary>Why an amount does not stand, or null if it does.</summary>
    public static string? MissesReserve(Terms terms, Exact amount)
    {
        if (Stands(terms, amount))
        {
            return null;
        }

        return terms.Direction == Direction.Sale
            ? $"The amount {amount} is below the reserve of {terms.Reserve}."
            : $"The amount {amount} is above the reserve of {terms.Reserve}, the highest cost accepted.";
    }

    /// <summary>A payment rounded in the bidder's favour, and written with exactly the terms' decimals.</summary>
    public static string Charge(Terms terms, Exact payment)
    {
        var places = terms.Decimals;
        var rounded = terms.Direction == Direction.Sale ? payment.Floor(places) : payment.Ceiling(places);
        return rounded.ToFixed(places);
    }

    /// <summary>
    /// Checks the auction, sets aside bids that miss the reserve, partitions the goods and prices the bundles.
    /// </summary>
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

        if (auction.Mechanism == CapacityMechanism)
        {
            var settled = Allocation.SettleByCapacity(auction, CurrentVersion(auction.Mechanism), standing, cancel);
            return settled.Outcome with { Rejected = rejected };
        }

        var (version, partition) = PartitionAmong(auction, standing, cancel);
        return Allocation.Settle(auction, version, partition, standing) with { Rejected = rejected };
    }

    /// <summary>
    /// Settles for a comparison. A mechanism that would refuse the bids' capacities ignores them, and a warning counts
    /// the bidders who then get too much.
    /// </summary>
    public static Outcome SettleToCompare(Auction auction, CancellationToken cancel = default)
    {
        if (auction.Mechanism == CapacityMechanism || auction.Bids.All(bid => bid?.Capacity is null))
        {
            return Settle(auction, cancel);
        }

        var unlimited = auction with { Bids = [.. auction.Bids.Select(bid => bid with { Capacity = null })] };
        var outcome = Settle(unlimited, cancel);
        var capacityOf = auction.Bids.ToDictionary(bid => bid.Bidder, bid => bid.Capacity);
        Award[] awards = [.. outcome.Awards.Select(award => award with { Capacity = capacityOf[award.Bidder] })];
        Exact over = awards.Count(award => award.Weight > award.Capacity);
        var warning = $"This mechanism ignores capacities, and here puts {over} of the bidders over theirs.";
        return outcome with
        {
            Awards = awards,
            Warnings = over == 0 ? outcome.Warnings : [.. outcome.Warnings, warning],
        };
    }

    /// <summary>The bids, best first. Of equal scores, the earlier in the list ranks first.</summary>
    public static IReadOnlyList<Bid> Rank(Terms terms, IReadOnlyList<Bid> standing) =>
        Ranking.Of(standing, terms.Direction).Bids;

    /// <summary>
    /// Splits the goods into one bundle for each winner among so many bidders, under any mechanism but
    /// <c>nash-personal</c>. Under <c>capacity</c>, they are bidders with no capacity of their own.
    /// </summary>
    public static Partition Partition(Terms terms, int version, int bidders, CancellationToken cancel = default)
    {
        Validation.Check(terms, Limits.GoodsPerSolve);
        Validation.CheckNumber(bidders, "the number of bidders");
        Validation.CheckCount(bidders, Limits.BiddersPerSolve, "bidders");
        Validation.CheckBidderCount(terms, bidders);
        if (TakesOwnWeights(terms.Mechanism) && bidders > 0)
        {
            throw new InvalidAuctionException(
                "Under nash-personal the bundles follow from each bidder's own weights, not from a number of bidders."
            );
        }

        return MechanismVersions.Get(terms.Mechanism, version).Partition(Request(terms, bidders, [], cancel));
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

        return MechanismVersions
            .Get(terms.Mechanism, version)
            .Partition(Request(terms, profiles.Length, profiles, cancel));
    }

    /// <summary>
    /// Gives each standing bid its bundle and its payment. Of equal scores, the earlier in the list ranks first.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// The partition is not one of these goods for these bidders.
    /// </exception>
    public static Outcome Price(Terms terms, int version, Partition partition, IReadOnlyList<Bid> standing) =>
        Price(terms, version, partition, standing, CancellationToken.None);

    /// <summary>The same, but it can be aborted. Under <c>capacity</c>, pricing can take longer than splitting.</summary>
    public static Outcome Price(
        Terms terms,
        int version,
        Partition partition,
        IReadOnlyList<Bid> standing,
        CancellationToken cancel
    )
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

        _ = MechanismVersions.Get(terms.Mechanism, version);
        if (terms.Mechanism == CapacityMechanism)
        {
            var settled = Allocation.SettleByCapacity(terms, version, standing, cancel);
            Invariants.CheckSameBundles(partition, settled.Partition);
            return settled.Outcome;
        }

        Invariants.CheckPartition(terms, partition, standing);
        return Allocation.Settle(terms, version, partition, standing);
    }

    internal static bool Stands(Terms terms, Exact amount)
    {
        if (terms.Reserve is not { } reserve)
        {
            return true;
        }

        return terms.Direction == Direction.Sale ? amount >= reserve : amount <= reserve;
    }

    private static (int Version, Partition Partition) PartitionAmong(
        Auction auction,
        List<Bid> standing,
        CancellationToken cancel
    )
    {
        var profiles = TakesOwnWeights(auction.Mechanism)
            ? InOrder(standing.Select(bid => new Profile(bid.Bidder, bid.Weights!)))
            : [];
        var request = Request(auction, standing.Count, profiles, cancel);
        if (auction.Mechanism == PersonalEf1Mechanism)
        {
            var amountOf = standing.ToDictionary(bid => bid.Bidder, bid => bid.Amount);
            var amounts = Array.ConvertAll(profiles, profile => amountOf[profile.Bidder]);
            return (PersonalEf1.Version, PersonalEf1.Partition(request, amounts));
        }

        var known = MechanismVersions.Current(auction.Mechanism);
        return (known.Version, known.Partition(request));
    }

    private static Profile[] InOrder(IEnumerable<Profile> profiles) =>
        [.. profiles.OrderBy(profile => profile.Bidder, StringComparer.Ordinal)];

    internal static PartitionRequest Request(Terms terms, int bidders, Profile[] profiles, CancellationToken cancel)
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
            MaxWinners = terms.MaxWinners,
        };
    }
}
