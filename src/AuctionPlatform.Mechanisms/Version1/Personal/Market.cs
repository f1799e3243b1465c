using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// The market algorithm of Barman, Krishnamurthy and Vaish. Every bidder holds only goods that give it the most weight
/// for their price. Goods move toward the least spender, or the prices around it rise, until nobody outspends it by
/// more than one good. Nash welfare is then within e^(1/e) &lt; 1.445 of the best. All money is in logarithms, which is
/// their rounding to powers of 1 + ε.
/// </summary>
internal sealed class Market<T>
    where T : struct, IBinaryInteger<T>
{
    /// <summary>Spending within about one part in a million counts as equal.</summary>
    private const long Tolerance = 1 << 12;

    private const long Nothing = long.MinValue / 2;
    private const int StepsForQueue = 12;
    private const int StepsForBooks = 250;

    private readonly Valuations<T> _table;
    private readonly Holdings<T> _holdings;
    private readonly long[] _rates;
    private readonly StepBudget _budget;

    // The books of the bidders still in the market: what each spends, and what it spends beside its dearest good.
    private readonly SortedSet<(long Money, int Bidder)> _bySpending = [];
    private readonly SortedSet<(long Money, int Bidder)> _byExcess = [];
    private readonly (long Spending, long Excess)[] _books;
    private readonly bool[] _retired;

    // One search: the bidders reached with the rise at which each was, and the goods in sight by the rise that makes
    // them best buys.
    private readonly List<(int Bidder, long Rise)> _reached = [];
    private readonly PriorityQueue<int, (long Rise, int Order)> _inSight = new();
    private readonly long[] _reachedIn;
    private readonly (long Search, long Rise)[] _sighted;
    private long _search;
    private int _order;

    /// <summary>The holdings and rates are changed in place.</summary>
    public Market(Valuations<T> table, Holdings<T> holdings, long[] rates, StepBudget budget)
    {
        _table = table;
        _holdings = holdings;
        _rates = rates;
        _budget = budget;
        _books = new (long, long)[table.Bidders];
        _retired = new bool[table.Bidders];
        _reachedIn = new long[table.Bidders];
        _sighted = new (long, long)[table.Goods];
    }

    /// <summary>Whether some bidders value fewer goods than their number, so that every Nash welfare is 0.</summary>
    public bool FoundShortage { get; private set; }

    /// <summary>Whether the market cleared within its steps.</summary>
    public bool Clear()
    {
        for (var bidder = 0; bidder < _table.Bidders && _budget.HasSteps; bidder++)
        {
            Book(bidder);
        }

        while (_budget.HasSteps)
        {
            if (
                _bySpending.Count == 0
                || (_bySpending.Min.Money > Nothing && _byExcess.Max.Money <= _bySpending.Min.Money + Tolerance)
            )
            {
                return true;
            }

            var (entry, rise) = Search();
            if (_budget.HasSteps)
            {
                Trade(entry, rise);
            }
        }

        return false;
    }

    /// <summary>
    /// Raises the prices of all that the least spenders can reach by best buys, nearest first, until a good comes in
    /// reach whose holder outspends them even without it. Returns the entry of the bidder who takes it, if any, and the
    /// rise.
    /// </summary>
    private (int Entry, long Rise) Search()
    {
        _search++;
        _order = 0;
        _reached.Clear();
        _inSight.Clear();
        using var spenders = _bySpending.GetEnumerator();
        var (least, rise) = (_bySpending.Min.Money, 0L);
        for (var more = spenders.MoveNext(); _budget.Spend(StepsForQueue); )
        {
            var sighted = _inSight.TryPeek(out var entry, out var next);
            if (more && (!sighted || spenders.Current.Money - least < next.Rise || _reached.Count == 0))
            {
                // No rise lifts a bidder who has nothing, so nobody joins it as least spender.
                rise = Math.Max(rise, spenders.Current.Money - least);
                Reach(spenders.Current.Bidder, rise);
                more = least > Nothing && spenders.MoveNext();
            }
            else if (!sighted)
            {
                break;
            }
            else if (_reachedIn[_holdings.Holder(_table.GoodOf[_inSight.Dequeue()])] != _search)
            {
                int good = _table.GoodOf[entry],
                    holder = _holdings.Holder(good);
                rise = next.Rise;
                var without = Spending(holder, _holdings.ValueWithout(good));
                if (without > Nothing && without > least + rise + Tolerance)
                {
                    return (entry, rise);
                }

                Reach(holder, rise);
            }
        }

        return (Dealing.Nobody, rise);
    }

    private void Reach(int bidder, long rise)
    {
        if (_reachedIn[bidder] == _search)
        {
            return;
        }

        _reachedIn[bidder] = _search;
        _reached.Add((bidder, rise));
        var before = _order;
        for (var entry = _table.First(bidder); entry < _table.End(bidder); entry++)
        {
            int good = _table.GoodOf[entry],
                held = _holdings.Entries[good],
                holder = _table.BidderOf[held];
            var needed = rise + Math.Max(0, _table.Logs[held] - _rates[holder] - (_table.Logs[entry] - _rates[bidder]));
            if (
                _reachedIn[holder] != _search
                && !_retired[holder]
                && (_sighted[good].Search != _search || needed < _sighted[good].Rise)
            )
            {
                _sighted[good] = (_search, needed);
                _inSight.Enqueue(entry, (needed, _order++));
            }
        }

        _budget.Spend((3L * (_table.End(bidder) - _table.First(bidder))) + ((long)StepsForQueue * (_order - before)));
    }

    private void Trade(int entry, long rise)
    {
        // A bidder with nothing, who can reach no spare good, has found bidders with too few goods between them. They
        // keep what they have.
        var shortage = entry == Dealing.Nobody && _bySpending.Min.Money == Nothing;
        FoundShortage |= shortage;
        foreach (var (bidder, reachedAt) in _reached)
        {
            _retired[bidder] = shortage;
            _rates[bidder] -= rise - reachedAt;
            if (shortage || rise > reachedAt)
            {
                Book(bidder);
            }
        }

        if (entry != Dealing.Nobody)
        {
            var seller = _holdings.Holder(_table.GoodOf[entry]);
            _holdings.Give(entry);
            Book(seller);
            Book(_table.BidderOf[entry]);
        }
    }

    private void Book(int bidder)
    {
        _bySpending.Remove((_books[bidder].Spending, bidder));
        _byExcess.Remove((_books[bidder].Excess, bidder));
        T value = _holdings.Values[bidder],
            dearest = T.Zero;
        for (var entry = _table.First(bidder); entry < _table.End(bidder); entry++)
        {
            dearest =
                _holdings.Entries[_table.GoodOf[entry]] == entry ? T.Max(dearest, _table.Weights[entry]) : dearest;
        }

        _books[bidder] = (Spending(bidder, value), Spending(bidder, value - dearest));
        if (!_retired[bidder])
        {
            _bySpending.Add((_books[bidder].Spending, bidder));
            _byExcess.Add((_books[bidder].Excess, bidder));
        }

        _budget.Spend(StepsForBooks + _table.End(bidder) - _table.First(bidder));
    }

    private long Spending(int bidder, T value) => T.IsZero(value) ? Nothing : Logarithm.Below(value) - _rates[bidder];
}
