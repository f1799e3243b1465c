using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Local search: takes two bundles and deals their goods between them again, in the best of all ways.
/// </summary>
internal sealed class Rebalancer<T>
    where T : struct, IBinaryInteger<T>
{
    private const int MaxFreeGoods = 9;
    private const int StepsForPair = 24;

    private readonly Instance<T> _instance;
    private readonly StepBudget _budget;
    private readonly FixedRandom _random;
    private readonly int[] _owners;
    private readonly T[] _loads;
    private readonly List<int>[] _members;
    private readonly int[] _free = new int[MaxFreeGoods];
    private readonly T[] _sums = new T[1 << MaxFreeGoods];

    public Rebalancer(Instance<T> instance, Split<T> start, StepBudget budget, FixedRandom random)
    {
        _instance = instance;
        _budget = budget;
        _random = random;
        _owners = [.. start.Owners];
        _loads = [.. start.Loads];
        _members = Array.ConvertAll(_loads, _ => new List<int>());
        for (var good = 0; good < _owners.Length; good++)
        {
            _members[_owners[good]].Add(good);
        }

        budget.Spend(8L * _owners.Length);
    }

    public ReadOnlySpan<T> Loads => _loads;

    public Split<T> Snapshot()
    {
        _budget.Spend(_owners.Length);
        return new Split<T>([.. _owners], [.. _loads]);
    }

    /// <summary>
    /// Evens each bundle out with another, to within a tolerance. With none, no measure of fairness falls.
    /// </summary>
    public void Sweep(T tolerance)
    {
        for (var bundle = 0; bundle < _loads.Length && _budget.HasSteps; bundle++)
        {
            Redeal(bundle, _random.Other(_loads.Length, bundle), tolerance);
        }
    }

    /// <summary>
    /// Tries to lift every bundle to the target. Of the deals that leave a pair least short, it takes one at random,
    /// so that a shortfall wanders until it meets a surplus.
    /// </summary>
    public bool Cover(T target)
    {
        var light = new Queue<int>(Enumerable.Range(0, _loads.Length).Where(bundle => _loads[bundle] < target));
        _budget.Spend(_loads.Length);
        while (_budget.HasSteps && light.TryDequeue(out var bundle))
        {
            if (_loads[bundle] < target)
            {
                Offer(bundle, target, light);
                Offer(_random.Below(_loads.Length), target, light);
                light.Enqueue(bundle);
            }
        }

        return Whole.Least(_loads) >= target;
    }

    private void Offer(int bundle, T target, Queue<int> light)
    {
        var other = _random.Other(_loads.Length, bundle);
        var (covered, otherCovered) = (_loads[bundle] >= target, _loads[other] >= target);
        var tolerance = T.Abs(_loads[bundle] + _loads[other] - target - target);

        // Now and then a short bundle may make things worse, which gets the search out of a dead end.
        var kick = !covered && _random.Below(8 * _loads.Length) == 0;
        Redeal(bundle, other, kick ? tolerance + (target >> (2 + _random.Below(6))) : tolerance);
        if (covered && _loads[bundle] < target)
        {
            light.Enqueue(bundle);
        }

        if (otherCovered && _loads[other] < target)
        {
            light.Enqueue(other);
        }
    }

    /// <summary>Makes the two loads differ least. All differences within the tolerance count as equally good.</summary>
    private void Redeal(int first, int second, T tolerance)
    {
        var fromFirst = Math.Min(
            _members[first].Count,
            Math.Max(MaxFreeGoods - _members[second].Count, (MaxFreeGoods + _random.Below(2)) / 2)
        );
        var count = Math.Min(fromFirst + _members[second].Count, MaxFreeGoods);
        for (var i = 0; i < count; i++)
        {
            _free[i] = TakeOut(i < fromFirst ? first : second);
        }

        var chosen = BestSubset(count, tolerance, _loads[first] - _loads[second]);
        for (var i = 0; i < count; i++)
        {
            var bundle = (chosen >> i & 1) == 1 ? first : second;
            _owners[_free[i]] = bundle;
            _members[bundle].Add(_free[i]);
            _loads[bundle] += _instance[_free[i]];
        }

        _budget.Spend(StepsForPair + (6 * count) + (1 << count));
    }

    private int TakeOut(int bundle)
    {
        var members = _members[bundle];
        int place = _random.Below(members.Count),
            good = members[place];
        members[place] = members[^1];
        members.RemoveAt(members.Count - 1);
        _loads[bundle] -= _instance[good];
        return good;
    }

    /// <summary>Which free goods go to the first bundle, as bits, given its lead without them.</summary>
    private int BestSubset(int count, T tolerance, T lead)
    {
        var leads = _sums.AsSpan(0, 1 << count);
        leads[0] = lead;
        for (var i = 0; i < count; i++)
        {
            var weight = _instance[_free[i]];
            for (var subset = 0; subset < 1 << i; subset++)
            {
                leads[subset + (1 << i)] = leads[subset] + weight;
                leads[subset] -= weight;
            }
        }

        var least = T.Max(T.Abs(leads[0]), tolerance);
        var chosen = 0;
        var ties = 1;
        for (var subset = 1; subset < leads.Length; subset++)
        {
            if (leads[subset] <= least && -leads[subset] <= least)
            {
                var gap = T.Max(T.Abs(leads[subset]), tolerance);
                ties = gap < least ? 1 : ties + 1;
                least = gap;
                if (ties == 1 || _random.Below(ties) == 0)
                {
                    chosen = subset;
                }
            }
        }

        return chosen;
    }
}
