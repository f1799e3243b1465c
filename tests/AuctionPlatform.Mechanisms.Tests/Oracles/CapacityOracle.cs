namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>The four rules of <c>capacity</c> word for word, with no care for speed and no code of the library.</summary>
internal sealed class CapacityOracle(Auction auction, bool trims = true)
{
    private readonly decimal[] _weights = [.. auction.Goods.Select(good => Of(good.Weight))];

    // Far above any total here, and still safe to add up.
    private const decimal Unlimited = 1e18m;

    public static decimal Of(Exact? value) =>
        decimal.Parse($"{value}", System.Globalization.CultureInfo.InvariantCulture);

    public decimal CapacityOf(int bidder) =>
        new[] { auction.Bids[bidder].Capacity, auction.MaxWeight }.Min(limit => limit is null ? Unlimited : Of(limit));

    public decimal Weight(IEnumerable<int> goods) => goods.Sum(good => _weights[good]);

    /// <summary>Each winner's goods in the order taken, given the places of the bids, best first.</summary>
    public Dictionary<int, List<int>> Allocate(int[] ranking)
    {
        var winners = Winners(ranking);
        var bundles = Deal(winners, Split(winners));
        if (!trims || winners.Length < 2)
        {
            return bundles;
        }

        var last = winners[^1];
        int[] higher = [.. winners[..^2], last, winners[^2], .. ranking[winners.Length..]];
        if (!Winners(higher).Contains(winners[^2]))
        {
            var most = Weight(Allocate(higher)[last]);
            while (Weight(bundles[last]) > most)
            {
                bundles[last].RemoveAt(bundles[last].Count - 1);
            }
        }

        return bundles;
    }

    /// <summary>Whether a winner prefers a part of another's bundle that it could hold, less one good of that part.</summary>
    public bool HasEnvy(Dictionary<int, List<int>> bundles, Func<IEnumerable<decimal>, decimal> removed) =>
        (
            from own in bundles
            from other in bundles.Values
            from subset in Enumerable.Range(1, (1 << other.Count) - 1)
            let part = other.Where((_, place) => ((subset >> place) & 1) == 1).Select(good => _weights[good]).ToList()
            where part.Sum() <= CapacityOf(own.Key) && part.Sum() - removed(part) > Weight(own.Value)
            select part
        ).Any();

    private int[] Winners(int[] ranking)
    {
        var count = Math.Min(auction.MaxWinners ?? 1, ranking.Length);
        while (count < ranking.Length && ranking[..count].Sum(CapacityOf) < _weights.Sum())
        {
            count++;
        }

        return ranking[..count];
    }

    private Dictionary<int, List<int>> Split(int[] winners)
    {
        var bundles = winners.ToDictionary(winner => winner, _ => new List<int>());
        var left = Enumerable.Range(0, _weights.Length).OrderByDescending(good => _weights[good]).ToList();
        var taking = winners.ToList();
        while (left.Count > 0 && taking.Count > 0)
        {
            var winner = taking.MinBy(winner => (Weight(bundles[winner]), -CapacityOf(winner), winner));
            var place = left.FindIndex(good => Weight(bundles[winner]) + _weights[good] <= CapacityOf(winner));
            if (place < 0)
            {
                taking.Remove(winner);
                continue;
            }

            bundles[winner].Add(left[place]);
            left.RemoveAt(place);
        }

        return bundles;
    }

    private Dictionary<int, List<int>> Deal(int[] winners, Dictionary<int, List<int>> bundles)
    {
        var level = bundles.Values.Select(bundle => Weight(bundle.Skip(1))).DefaultIfEmpty().Max();
        var holders = winners.Where(winner => Weight(bundles[winner]) >= level).ToList();
        var pool = holders
            .Select(holder => bundles[holder])
            .OrderByDescending(Weight)
            .ThenBy(bundle => bundle.FirstOrDefault(-1))
            .ToList();
        foreach (var (place, holder) in holders.Index())
        {
            var later = holders.Skip(place + 1).Select(CapacityOf).OrderDescending().ToList();
            bool LeavesEnough(List<int> taken) =>
                pool.Where(bundle => bundle != taken).Zip(later).All(pair => Weight(pair.First) <= pair.Second);

            bundles[holder] = pool.First(bundle => Weight(bundle) <= CapacityOf(holder) && LeavesEnough(bundle));
            pool.Remove(bundles[holder]);
        }

        return bundles;
    }
}
