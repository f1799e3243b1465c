using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Branch and bound on the product of the loads. Goods are placed heaviest first, and a branch is bounded by pouring
/// the rest in like water. In a best partition no bundle outweighs the lightest by more than its lightest good, so no
/// good goes to a bundle above the water.
/// </summary>
internal sealed class ProductSearch<T>(Instance<T> core, Split<T> start, long allowedGap, StepBudget budget)
    where T : struct, IBinaryInteger<T>
{
    // Lightest first, each with its bundle's number.
    private readonly T[] _loads = new T[core.Bundles];
    private readonly int[] _bundles = [.. Enumerable.Range(0, core.Bundles)];
    private readonly T[] _poured = new T[core.Bundles];
    private readonly int[] _owners = new int[core.Count];
    private readonly Placing[] _path = new Placing[core.Count + 1];
    private T[] _bestLoads = [.. start.Loads.Order()];
    private long _bestLog = Logarithm.OfProduct<T>(start.Loads);
    private long _highestCut = long.MinValue;

    public Split<T> Best { get; private set; } = start;

    /// <summary>
    /// Searches, and returns a bound within the allowed gap of <see cref="Best"/>; null if the steps ran out.
    /// </summary>
    public NashBound<T>? Run(NashBound<T> known)
    {
        budget.Spend(4L * core.Count);
        var good = IsOpen(0) ? 0 : -1;
        while (good >= 0 && budget.HasSteps)
        {
            if (TryPlace(good))
            {
                good++;
                if (IsOpen(good))
                {
                    continue;
                }
            }

            if (--good >= 0)
            {
                Move(_path[good].To, _path[good].Next - 1, _path[good].LoadBefore);
            }
        }

        if (good >= 0)
        {
            return null;
        }

        var reached = NashBound<T>.Of(_bestLoads);
        return _highestCut <= _bestLog
            ? reached
            : known with
            {
                Log = Math.Min(known.Log, Math.Max(_highestCut, reached.Log)),
            };
    }

    private bool TryPlace(int good)
    {
        // Bundles of equal load are alike, and goods of equal weight go to ever heavier bundles.
        ref var placing = ref _path[good];
        var floor = good > 0 && core[good] == core[good - 1] ? _path[good - 1].LoadBefore : T.Zero;
        var from = placing.Next;
        while (
            from < _loads.Length
            && (_loads[from] < floor || (from + 1 < _loads.Length && _loads[from] == _loads[from + 1]))
        )
        {
            from++;
        }

        if (from == _loads.Length || _loads[from] > placing.Level)
        {
            return false;
        }

        var to = from;
        while (to + 1 < _loads.Length && _loads[to + 1] < _loads[from] + core[good])
        {
            to++;
        }

        placing.Next = from + 1;
        placing.To = to;
        placing.LoadBefore = _loads[from];
        _owners[good] = _bundles[from];
        Move(from, to, _loads[from] + core[good]);
        return true;
    }

    private void Move(int from, int to, T load)
    {
        int bundle = _bundles[from],
            step = Math.Sign(to - from);
        for (var place = from; place != to; place += step)
        {
            _loads[place] = _loads[place + step];
            _bundles[place] = _bundles[place + step];
        }

        _loads[to] = load;
        _bundles[to] = bundle;
    }

    /// <summary>Whether the branch with so many goods placed is worth entering. A better leaf is kept.</summary>
    private bool IsOpen(int placed)
    {
        Pour(core.Total - core.Heaviest(placed));
        _path[placed] = new Placing { Level = _poured[0] };
        budget.Spend(12 + (6L * _loads.Length));
        if (T.IsZero(_poured[0]))
        {
            return false;
        }

        long log = Logarithm.OfProduct<T>(_poured),
            error = Logarithm.Error * _loads.Length;
        var leaf = placed == core.Count;
        if (log + error <= _bestLog + (leaf ? 0 : allowedGap))
        {
            _highestCut = Math.Max(_highestCut, log + error);
            return false;
        }

        // Too close for logarithms to call.
        if (
            log <= _bestLog + error
            && (
                !budget.Spend((long)_loads.Length * (40 + _loads.Length))
                || NashBound<T>.Compare(_poured, _bestLoads) <= 0
            )
        )
        {
            _highestCut = budget.HasSteps ? _highestCut : long.MaxValue;
            return false;
        }

        if (leaf)
        {
            Best = Split<T>.Of(core, [.. _owners]);
            _bestLoads = [.. _loads];
            _bestLog = log;
            budget.Spend(core.Count);
        }

        return !leaf;
    }

    private void Pour(T water)
    {
        var wet = 1;
        for (
            water += _loads[0];
            wet < _loads.Length && _loads[wet] < Whole.DivideUp(water, T.CreateTruncating(wet));
            wet++
        )
        {
            water += _loads[wet];
        }

        var (level, spare) = T.DivRem(water, T.CreateTruncating(wet));
        for (int i = 0, low = wet - int.CreateTruncating(spare); i < _poured.Length; i++)
        {
            if (i >= wet)
            {
                _poured[i] = _loads[i];
                continue;
            }

            _poured[i] = i < low ? level : level + T.One;
        }
    }

    private struct Placing
    {
        /// <summary>No partition on this branch has a heavier lightest bundle.</summary>
        public T Level;

        /// <summary>The place after the one last tried.</summary>
        public int Next;
        public int To;
        public T LoadBefore;
    }
}
