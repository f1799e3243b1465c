using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Visits every EF1 partition of a small instance, for the exact ceiling and for the partition that comes nearest to
/// it.
/// </summary>
internal sealed class Ef1Enumeration<T>
    where T : struct, IBinaryInteger<T>
{
    private const int MaxGoods = 24;
    private const long MaxPartitions = 250_000;

    private readonly Instance<T> _instance;
    private readonly int[] _owners;
    private readonly T[] _loads;
    private readonly T[] _heads;
    private readonly T[] _sorted;
    private readonly T[] _tops;

    // Partitions that no other beats for every k, with the weights of their k heaviest bundles.
    private readonly List<(int[] Owners, T[] Sums)> _front = [];

    public Ef1Enumeration(Instance<T> instance)
    {
        var n = instance.Bundles;
        _instance = instance;
        _owners = new int[instance.Count];
        _loads = new T[n];
        _heads = new T[n];
        _sorted = new T[n];
        _tops = new T[n];
        Visit(0, 0, T.Zero);
        Ceiling = new WelfareCeiling<T>(_tops);
    }

    public WelfareCeiling<T> Ceiling { get; }

    /// <summary>Whether the partitions into non-empty bundles, a Stirling number, are few enough.</summary>
    public static bool CanCount(Instance<T> instance)
    {
        if (instance.Count > MaxGoods)
        {
            return false;
        }

        Span<long> ways = stackalloc long[instance.Bundles + 1];
        ways[1] = 1;
        for (var goods = 2; goods <= instance.Count; goods++)
        {
            for (var bundles = instance.Bundles; bundles > 1; bundles--)
            {
                ways[bundles] = (bundles * ways[bundles]) + ways[bundles - 1];
            }
        }

        return ways[^1] <= MaxPartitions;
    }

    public Split<T> Best() =>
        _front
            .Select(entry => Split<T>.Of(_instance, entry.Owners))
            .MaxBy(split => Ceiling.Merit(split.HeaviestFirst()))!;

    /// <summary>
    /// A bundle's first good is its heaviest, and every bundle must reach the most that any holds beside that: the
    /// level.
    /// </summary>
    private void Visit(int good, int opened, T level)
    {
        if (!CanReach(good, level))
        {
            return;
        }

        if (good == _owners.Length)
        {
            Record();
            return;
        }

        var weight = _instance[good];
        var first = good > 0 && weight == _instance[good - 1] ? _owners[good - 1] : 0;
        for (var bundle = Math.Min(opened, _loads.Length - 1); bundle >= first; bundle--)
        {
            _heads[bundle] = bundle == opened ? weight : _heads[bundle];
            _owners[good] = bundle;
            _loads[bundle] += weight;
            Visit(good + 1, Math.Max(opened, bundle + 1), T.Max(level, _loads[bundle] - _heads[bundle]));
            _loads[bundle] -= weight;
        }
    }

    private bool CanReach(int placed, T level)
    {
        var (shortfall, shortBundles) = (T.Zero, 0);
        foreach (var load in _loads)
        {
            if (load < level || T.IsZero(load))
            {
                shortfall += level - load;
                shortBundles++;
            }
        }

        return shortBundles <= _owners.Length - placed && shortfall <= _instance.Total - _instance.Heaviest(placed);
    }

    private void Record()
    {
        _loads.CopyTo(_sorted, 0);
        _sorted.AsSpan().Sort();
        _sorted.AsSpan().Reverse();
        for (var k = 0; k < _sorted.Length; k++)
        {
            _sorted[k] += k > 0 ? _sorted[k - 1] : T.Zero;
            _tops[k] = T.Max(_tops[k], _sorted[k]);
        }

        foreach ((_, var sums) in _front)
        {
            if (Majorizes(sums, _sorted))
            {
                return;
            }
        }

        _front.RemoveAll(entry => Majorizes(_sorted, entry.Sums));
        _front.Add(([.. _owners], [.. _sorted]));
    }

    private static bool Majorizes(T[] sums, T[] others)
    {
        var k = 0;
        while (k < sums.Length && sums[k] >= others[k])
        {
            k++;
        }

        return k == sums.Length;
    }
}
