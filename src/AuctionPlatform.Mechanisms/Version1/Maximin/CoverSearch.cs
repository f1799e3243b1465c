using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Decides exactly whether every bundle can reach a target. It fills one bundle at a time, starting with the heaviest
/// free good. A bundle stops as soon as it is covered, and never takes goods that weigh as much as one good that would
/// cover it.
/// </summary>
internal sealed class CoverSearch<T>
    where T : struct, IBinaryInteger<T>
{
    private const int MaxRemembered = 1 << 20;
    private const int None = -1;

    private readonly Instance<T> _instance;
    private readonly StepBudget _budget;
    private readonly T _target;

    // Goods of equal weight form one kind, and are taken in order.
    private readonly List<int> _ends = [];
    private readonly int[] _left;
    private readonly T[] _weights;

    // With up to 64 goods, the sets of taken goods that led nowhere.
    private readonly HashSet<(ulong Taken, int Bundle)> _failed = [];
    private ulong _taken;

    public CoverSearch(Instance<T> instance, T target, StepBudget budget)
    {
        _instance = instance;
        _target = target;
        _budget = budget;
        for (var end = 1; end <= instance.Count; end++)
        {
            if (end == instance.Count || instance[end] != instance[end - 1])
            {
                _ends.Add(end);
            }
        }

        _left = new int[_ends.Count];
        _weights = new T[_ends.Count];
        for (var kind = 0; kind < _left.Length; kind++)
        {
            _left[kind] = _ends[kind] - (kind == 0 ? 0 : _ends[kind - 1]);
            _weights[kind] = instance[_ends[kind] - 1];
        }
    }

    /// <summary>Whether <see cref="Find"/> proved that no partition reaches the target.</summary>
    public bool Refuted { get; private set; }

    /// <summary>A partition that reaches the target, or null if there is none or the steps ran out.</summary>
    public Split<T>? Find()
    {
        var path = new Choice[_instance.Count + 1];
        path[0] = new Choice { Free = _instance.Total };
        _budget.Spend(4L * path.Length);
        var depth = 0;
        while (depth >= 0 && _budget.Spend(6))
        {
            ref var choice = ref path[depth];
            if (choice.Bundle == _instance.Bundles - 1 && choice.Free >= _target)
            {
                return Collect(path.AsSpan(0, depth));
            }

            choice.Kind = T.IsZero(choice.Load) ? NextHead(ref choice) : NextFiller(ref choice);
            if (choice.Kind != None)
            {
                depth++;
                path[depth] = Take(ref choice);
                continue;
            }

            depth--;
            if (depth >= 0)
            {
                _left[path[depth].Kind]++;
                _taken ^= 1UL << path[depth].Good;
            }
        }

        Refuted = depth < 0;
        return null;
    }

    private int NextHead(ref Choice choice)
    {
        var remembers = _instance.Count <= 64;
        if (choice.Started)
        {
            if (remembers && _failed.Count < MaxRemembered)
            {
                _failed.Add((_taken, choice.Bundle));
            }

            return None;
        }

        var spare = choice.Free - _target.Times(_instance.Bundles - choice.Bundle);
        if (T.IsNegative(spare) || (remembers && _failed.Contains((_taken, choice.Bundle))))
        {
            return None;
        }

        choice.Next = _left.AsSpan().IndexOfAnyExcept(0);
        choice.Started = true;
        choice.Limit = _target + spare + T.One;
        choice.Ahead = choice.Free;
        _budget.Spend(20 + (choice.Next / 8));
        return choice.Next;
    }

    private int NextFiller(ref Choice choice)
    {
        var need = _target - choice.Load;
        var from = choice.Next;
        var closer = None;
        while (choice.Next < _left.Length && IsGoneOrCovers(choice.Next, need))
        {
            if (_left[choice.Next] > 0)
            {
                closer = choice.Next;
            }

            choice.Ahead -= _weights[choice.Next].Times(_left[choice.Next]);
            choice.Next++;
        }

        _budget.Spend(choice.Next - from);
        if (closer != None && choice.Load + _weights[closer] < choice.Limit)
        {
            choice.Limit = choice.Load + _weights[closer];
            return closer;
        }

        return choice.Limit > _target && choice.Ahead >= need ? choice.Next : None;
    }

    private bool IsGoneOrCovers(int kind, T need) => _left[kind] == 0 || _weights[kind] >= need;

    private Choice Take(ref Choice choice)
    {
        var (kind, weight) = (choice.Kind, _weights[choice.Kind]);
        var next = new Choice { Bundle = choice.Bundle + 1, Free = choice.Free - weight };
        if (choice.Load + weight < _target)
        {
            next = next with
            {
                Bundle = choice.Bundle,
                Load = choice.Load + weight,
                Limit = choice.Limit,
                Next = kind,
                Ahead = choice.Ahead - weight,
            };
            choice.Ahead -= weight.Times(_left[kind]);
            choice.Next++;
        }

        choice.Good = _ends[kind] - _left[kind];
        _left[kind]--;
        _taken ^= 1UL << choice.Good;
        return next;
    }

    private Split<T> Collect(ReadOnlySpan<Choice> path)
    {
        var owners = new int[_instance.Count];
        Array.Fill(owners, _instance.Bundles - 1);
        foreach (var choice in path)
        {
            owners[choice.Good] = choice.Bundle;
        }

        return Split<T>.Of(_instance, owners);
    }

    /// <summary>The choice of one more good for a bundle.</summary>
    private struct Choice
    {
        public int Bundle;
        public T Load;

        /// <summary>The weight of all free goods.</summary>
        public T Free;

        /// <summary>The bundle must end lighter than this.</summary>
        public T Limit;

        /// <summary>The first kind not yet tried.</summary>
        public int Next;

        /// <summary>The free weight from that kind on.</summary>
        public T Ahead;
        public bool Started;
        public int Kind;
        public int Good;
    }
}
