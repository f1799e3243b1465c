using AuctionPlatform.Mechanisms.Pricing;

namespace AuctionPlatform.Mechanisms;

/// <summary>What <see cref="Auctioneer.Settle"/> would give as an outcome's totals.</summary>
/// <param name="Revenue">The sum of the payments.</param>
/// <param name="Welfare">The sum of the bidders' values.</param>
public readonly record struct OutcomeTotals(Exact Revenue, Exact Welfare);

/// <summary>
/// One auction's totals under many other terms. The bids are checked and ranked once. A reserve changes a partition
/// only through the number of winners, so each partition is computed once too.
/// </summary>
public sealed class Repricer
{
    private readonly Auction _auction;
    private readonly PartitionCache _partitions;
    private readonly string _goodsKey;
    private readonly Bid[] _ranked;
    private readonly Exact[] _scores;
    private readonly bool _hasCapacities;
    private readonly Dictionary<int, Exact[]> _personalWeights = [];

    /// <summary>Checks the auction and ranks its bids.</summary>
    /// <param name="auction">The terms to start from, and the bids.</param>
    /// <param name="partitions">Share one among auctions, and those with the same goods are partitioned once.</param>
    public Repricer(Auction auction, PartitionCache partitions)
    {
        Validation.Check(auction, Limits.GoodsPerSolve, Limits.BiddersPerSolve);
        _auction = auction;
        _partitions = partitions;
        _goodsKey = PartitionCache.KeyOf(auction);
        (_ranked, _scores, _) = Ranking.Of(auction.Bids, auction.Direction);
        _hasCapacities = auction.Bids.Any(bid => bid.Capacity is not null);
    }

    /// <summary>
    /// The totals with the terms that are given, and the auction's own for the rest.
    /// </summary>
    /// <returns>
    /// Null if <c>nash-personal</c> would lack the bidders' weights or meet a term that it refuses, if
    /// <c>capacity</c> would have too many bidders, or if another mechanism would put a bidder over its capacity.
    /// </returns>
    public OutcomeTotals? Under(
        string? mechanism,
        Exact? reserve,
        int? maxWinners,
        CancellationToken cancel = default
    ) => Under(mechanism, reserve, maxWinners, out _, cancel);

    /// <summary>The same, and in <paramref name="awarded"/> the weight of all the bundles that bidders get.</summary>
    public OutcomeTotals? Under(
        string? mechanism,
        Exact? reserve,
        int? maxWinners,
        out Exact awarded,
        CancellationToken cancel = default
    )
    {
        awarded = Exact.Zero;
        var terms = _auction with
        {
            Mechanism = mechanism ?? _auction.Mechanism,
            Reserve = reserve ?? _auction.Reserve,
            MaxWinners = maxWinners ?? _auction.MaxWinners,
        };
        var isPersonal = terms.Mechanism == Auctioneer.PersonalMechanism;
        if (isPersonal && (!Auctioneer.TakesOwnWeights(_auction.Mechanism) || terms.MaxWinners is not null))
        {
            return null;
        }

        Validation.CheckSettings(terms);
        if (terms.Mechanism == Auctioneer.CapacityMechanism)
        {
            return ByCapacity(terms, ref awarded, cancel);
        }

        int[] ranks =
        [
            .. Enumerable.Range(0, _ranked.Length).Where(at => Auctioneer.Stands(terms, _ranked[at].Amount)),
        ];
        var bids = Array.ConvertAll(ranks, rank => _ranked[rank]);
        var scores = Array.ConvertAll(ranks, rank => _scores[rank]);
        var weights = isPersonal ? PersonalWeights(terms, bids.Length, cancel) : Weights(terms, bids.Length, cancel);

        if (_hasCapacities && bids.Index().Any(ranked => weights[ranked.Index] > ranked.Item.Capacity))
        {
            return null;
        }

        var payments = Myerson.Payments(terms, weights, bids, scores);
        var revenue = Exact.Zero;
        var welfare = Exact.Zero;
        for (var rank = 0; rank < bids.Length; rank++)
        {
            awarded += weights[rank];
            revenue += payments[rank];
            welfare += Allocation.WelfareOf(terms, scores[rank], weights[rank]);
        }

        return new OutcomeTotals(revenue, welfare);
    }

    // Its bundles follow from who wins, so there is no partition to keep.
    private static OutcomeTotals? ByCapacity(Auction auction, ref Exact awarded, CancellationToken cancel)
    {
        if (auction.Bids.Count > Limits.BiddersByCapacity)
        {
            return null;
        }

        var common = auction with { Bids = [.. auction.Bids.Select(bid => bid with { Weights = null })] };
        var outcome = Auctioneer.Settle(common, cancel);
        awarded = outcome.Awards.Aggregate(Exact.Zero, (sum, award) => sum + award.Weight);
        return new OutcomeTotals(outcome.Revenue!.Value, outcome.Welfare!.Value);
    }

    private Exact[] Weights(Terms terms, int standing, CancellationToken cancel)
    {
        var weights = new Exact[standing];
        _partitions.WeightsOf(_goodsKey, terms, terms.BundlesFor(standing), cancel).CopyTo(weights, 0);
        return weights;
    }

    // A higher reserve only takes bids away, so their number tells which ones stand.
    private Exact[] PersonalWeights(Auction auction, int standing, CancellationToken cancel)
    {
        if (!_personalWeights.TryGetValue(standing, out var weights))
        {
            weights = [.. Auctioneer.Settle(auction, cancel).Awards.Select(award => award.Weight)];
            _personalWeights[standing] = weights;
        }

        return weights;
    }
}
