using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// A matching of bidders and goods of the greatest total value, by the Hungarian method. Bidders join one at a time.
/// The invariant: a bidder's surplus and a good's price cover their entry's value, exactly so where they are matched,
/// and whoever is unmatched has 0. By duality no matching of those bidders is then worth more.
/// </summary>
/// <param name="table">Which bidder and good each entry joins.</param>
/// <param name="values">Each entry's value.</param>
/// <param name="cancel">Aborts the work.</param>
internal sealed class BestMatching<TWeight, T>(Valuations<TWeight> table, T[] values, CancellationToken cancel)
    where TWeight : struct, IBinaryInteger<TWeight>
    where T : struct, IBinaryInteger<T>
{
    private const int None = -1;

    private readonly T[] _surplus = new T[table.Bidders];
    private readonly T[] _price = new T[table.Goods];
    private readonly int[] _entryOfBidder = Filled(table.Bidders);
    private readonly int[] _holderOfGood = Filled(table.Goods);

    // One search, by Dijkstra's method, for the cheapest chain of bidders who each take the next one's good.
    private readonly T[] _distance = new T[table.Goods];
    private readonly int[] _reachedBy = Filled(table.Goods);
    private readonly int[] _reachedFor = Filled(table.Goods);
    private readonly List<(int Bidder, T Distance)> _visited = [];
    private readonly PriorityQueue<int, T> _heldGoods = new();
    private ChainEnd _end;

    /// <summary>The entries of the matched pairs.</summary>
    public int[] Find()
    {
        for (var bidder = 0; bidder < table.Bidders; bidder++)
        {
            Search(bidder);
            RaisePrices();
            PassGoodsAlong(bidder);
        }

        return Array.FindAll(_entryOfBidder, entry => entry != None);
    }

    private static int[] Filled(int length) => [.. Enumerable.Repeat(None, length)];

    private void Search(int newcomer)
    {
        for (var entry = table.First(newcomer); entry < table.End(newcomer); entry++)
        {
            _surplus[newcomer] = T.Max(_surplus[newcomer], values[entry] - _price[table.GoodOf[entry]]);
        }

        _visited.Clear();
        _heldGoods.Clear();
        _end = new ChainEnd(_surplus[newcomer], newcomer, None);
        Visit(newcomer, T.Zero, newcomer);
        while (_heldGoods.TryDequeue(out var good, out var distance) && distance < _end.Distance)
        {
            // A good is queued again whenever a shorter way to it is found.
            if (distance == _distance[good])
            {
                Visit(_holderOfGood[good], distance, newcomer);
            }
        }
    }

    private void Visit(int bidder, T distance, int newcomer)
    {
        cancel.ThrowIfCancellationRequested();
        _visited.Add((bidder, distance));
        var withNothing = distance + _surplus[bidder];
        if (withNothing < _end.Distance)
        {
            _end = new ChainEnd(withNothing, bidder, None);
        }

        for (var entry = table.First(bidder); entry < table.End(bidder); entry++)
        {
            var good = table.GoodOf[entry];
            var withGood = withNothing + _price[good] - values[entry];
            var isKnownCloser = _reachedFor[good] == newcomer && _distance[good] <= withGood;
            if (isKnownCloser || withGood >= _end.Distance)
            {
                continue;
            }

            if (_holderOfGood[good] == None)
            {
                _end = new ChainEnd(withGood, bidder, entry);
                continue;
            }

            _distance[good] = withGood;
            _reachedBy[good] = entry;
            _reachedFor[good] = newcomer;
            _heldGoods.Enqueue(good, withGood);
        }
    }

    /// <summary>Makes every link of the chain exact, and keeps the invariant.</summary>
    private void RaisePrices()
    {
        foreach (var (bidder, distance) in _visited)
        {
            var rise = _end.Distance - distance;
            _surplus[bidder] -= rise;
            if (_entryOfBidder[bidder] != None)
            {
                _price[table.GoodOf[_entryOfBidder[bidder]]] += rise;
            }
        }
    }

    private void PassGoodsAlong(int newcomer)
    {
        var (_, bidder, taken) = _end;
        while (true)
        {
            var givenUp = _entryOfBidder[bidder];
            _entryOfBidder[bidder] = taken;
            if (taken != None)
            {
                _holderOfGood[table.GoodOf[taken]] = bidder;
            }

            if (bidder == newcomer)
            {
                return;
            }

            taken = _reachedBy[table.GoodOf[givenUp]];
            bidder = table.BidderOf[taken];
        }
    }

    /// <summary>The last bidder of a chain, and the entry of the free good that it takes, if it takes any.</summary>
    private readonly record struct ChainEnd(T Distance, int Bidder, int Entry);
}
