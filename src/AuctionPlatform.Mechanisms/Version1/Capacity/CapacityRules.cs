namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// The mechanism <c>capacity</c>, for one ranking. A bidder's weight never falls as it moves up: among the same
/// winners it meets the same piles and chooses sooner, and where its move changes the winners, rule 4 holds it to that.
/// So Lemma 1 gives the payments. Ranks count from 0.
/// </summary>
internal sealed class CapacityRules
{
    private const string UnallocatedWarning =
        "Some goods are unallocated, as they did not fit the winners' capacities.";

    private const string TrimmedWarning =
        "The last winner gave back goods, which are unallocated: with them it would have gained by a worse bid.";

    private readonly PartitionRequest _request;
    private readonly IReadOnlyList<RankedBidder> _ranked;
    private readonly Exact?[] _limits;
    private readonly Exact[] _weights;
    private readonly Coverage _coverage;
    private readonly SplitAmong _split;
    private readonly Deal _deal;

    // Each winner's, after all four rules.
    private readonly Pile[] _piles;

    public CapacityRules(PartitionRequest request, IReadOnlyList<RankedBidder> ranked)
    {
        _request = request;
        _ranked = ranked;
        _limits = [.. ranked.Select(bidder => Capacities.Least(bidder.Capacity, request.MaxWeight))];
        _weights = [.. request.Goods.Select(good => good.Weight)];
        _coverage = new Coverage(request.Goods, request.MaxWinners, _limits);
        _split = Splitter.Of(_weights);
        _deal = DealAmong([.. Best(Winners)]);
        _piles = [.. Best(Winners).Select(_deal.PileOf)];
        if (Winners > 0 && MostForLastWinner() is { } most)
        {
            _piles[^1] = _piles[^1].TrimmedTo(most, _weights);
        }
    }

    private int Winners => _coverage.Winners;

    /// <summary>The bundles among bidders who have no name, and no capacity of their own.</summary>
    public static Partition PartitionAmongUnnamed(PartitionRequest request)
    {
        RankedBidder[] unnamed = [.. Best(request.Bidders).Select(rank => new RankedBidder("", rank))];
        var partition = new CapacityRules(request, unnamed).Partition();
        return partition with { Bundles = [.. partition.Bundles.Select(bundle => bundle with { Bidder = null })] };
    }

    public Partition Partition()
    {
        var bundles = _piles.Select((pile, rank) => new Bundle(IdsOf(pile), pile.Weight, _ranked[rank].Bidder));
        var envy = new EnvyWithinCapacity(_piles, _coverage.Capacity, _weights).Find();
        var certificate = new Certificate(envy.Ef1, envy.Efx, null, null, null, null, null, null);
        return new Partition([.. bundles], certificate, [.. Warnings()]);
    }

    /// <summary>Each winner's weight at its own rank and at each lower one, for as long as it would win.</summary>
    public List<Exact>[] WeightsByRank()
    {
        List<Exact>[] weights = [.. Best(Winners).Select(WeightsAmongSameWinners)];

        // A winner that falls below all the others wins on while they cannot do without it. The winners are then the
        // best so many, whichever of them fell, so one split serves all. Rule 4 holds it to its weight one place up.
        var falling = Best(Winners).Where(rank => rank + weights[rank].Count == Winners).ToList();
        for (var winners = Winners + 1; winners <= _ranked.Count; winners++)
        {
            falling.RemoveAll(rank => weights[rank][^1].Sign == 0 || _coverage.SufficesWithout(winners, rank));
            if (falling.Count == 0)
            {
                break;
            }

            var deal = DealAmong([.. Best(winners)]);
            foreach (var rank in falling)
            {
                weights[rank].Add(deal.PileIfLast(rank).TrimmedTo(weights[rank][^1], _weights).Weight);
            }
        }

        return weights;
    }

    private static IEnumerable<int> Best(int count) => Enumerable.Range(0, count);

    private List<Exact> WeightsAmongSameWinners(int rank)
    {
        if (rank == Winners - 1)
        {
            return [_piles[rank].Weight];
        }

        var piles = _deal.PilesFrom(rank);
        var isNeedlessIfLast = _coverage.SufficesWithout(Winners, rank);
        return [.. piles.SkipLast(isNeedlessIfLast ? 1 : 0).Select(pile => pile.Weight)];
    }

    /// <summary>
    /// Rule 4: what the last winner would get one place higher, if there it would make the winner above it needless.
    /// It may be trimmed there too, so this starts from the highest place at which it would be the last winner.
    /// </summary>
    private Exact? MostForLastWinner()
    {
        var last = Winners - 1;
        Exact? most = null;
        foreach (var place in Best(last).Where(place => _coverage.SufficesWith(place, last)))
        {
            var pile = DealAmong([.. Best(place), last]).PileOf(place);
            most = most is { } limit ? pile.TrimmedTo(limit, _weights).Weight : pile.Weight;
        }

        return most;
    }

    /// <summary>Rules 2 and 3. The split is given the winners in an order that owes nothing to their ranks.</summary>
    private Deal DealAmong(int[] winners)
    {
        _request.Cancel.ThrowIfCancellationRequested();
        var capacities = Array.ConvertAll(winners, winner => _coverage.Capacity[winner]);
        var turns = Best(winners.Length)
            .OrderByDescending(place => _limits[winners[place]] is null)
            .ThenByDescending(place => _limits[winners[place]])
            .ThenBy(place => _ranked[winners[place]].Arrival)
            .ToArray();
        var piles = _split(Array.ConvertAll(turns, place => capacities[place]));

        // Back into the order of rank.
        Array.Sort(turns, piles);
        return new Deal(piles, capacities, _weights);
    }

    private string[] IdsOf(Pile pile)
    {
        var places = pile.Goods.ToArray();
        Array.Sort(places);
        return Array.ConvertAll(places, place => _request.Goods[place].Id);
    }

    private IEnumerable<string> Warnings()
    {
        if (Winners == 0)
        {
            yield break;
        }

        if (Best(Winners).Sum(rank => _deal.PileOf(rank).Goods.Count) < _weights.Length)
        {
            yield return UnallocatedWarning;
        }

        if (_piles[^1].Goods.Count < _deal.PileOf(Winners - 1).Goods.Count)
        {
            yield return TrimmedWarning;
        }
    }
}
