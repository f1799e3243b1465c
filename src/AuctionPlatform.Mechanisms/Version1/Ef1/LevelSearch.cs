using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Searches the levels of <see cref="LevelFill{T}"/> for the EF1 partition with the highest proven share of welfare.
/// </summary>
internal sealed class LevelSearch<T>(
    Instance<T> instance,
    WelfareCeiling<T> ceiling,
    T maximinUpper,
    CancellationToken cancel
)
    where T : struct, IBinaryInteger<T>
{
    // This is the default mechanism, so it gets a small part of a round's limit.
    private const long Steps = 3_000_000;
    private const int StepsForGood = 40;
    private const int MaxLevels = 24;
    private const int MinLevels = 3;
    private const int MaxGoodsToSteepen = 5_000;
    private const int FluidRounds = 10;

    private readonly LevelFill<T> _fill = new(instance);
    private readonly StepBudget _budget = new(long.MaxValue / 2, cancel);
    private readonly int _levels = (int)Math.Clamp(Steps / (3L * StepsForGood * instance.Count), MinLevels, MaxLevels);
    private readonly T[] _fluid = new T[instance.Bundles];
    private Split<T>? _best;
    private (double Least, double Sum) _merit;

    /// <summary>The best that it finds, starting from partitions that <see cref="Dealing"/> made.</summary>
    public Split<T> Run(Split<T> roundRobin, Split<T> greedy)
    {
        Offer(roundRobin);
        Offer(greedy);

        // Below the lowest level, the goods would not fit beside the heads.
        var lowest = T.Min((instance.Total - instance.Heaviest(instance.Bundles)).Over(instance.Bundles), maximinUpper);
        T level = FluidLevel(lowest, maximinUpper),
            step = T.Max((maximinUpper - lowest) >> 2, T.One);
        HashSet<T> tried = [level];
        var here = Try(level);
        while (!T.IsZero(step) && tried.Count < _levels && _merit.Least < 1)
        {
            var centre = level;
            foreach (var next in (ReadOnlySpan<T>)[T.Max(centre - step, lowest), T.Min(centre + step, maximinUpper)])
            {
                var there = tried.Count < _levels && tried.Add(next) ? Try(next) : -1;
                var bothFail = there == 0 && here == 0;
                if (there > here || (bothFail && next < level))
                {
                    level = next;
                    here = there;
                }
            }

            step = level == centre ? step >> 1 : step;
        }

        return _best!;
    }

    /// <summary>The best level if all goods but the heads could be poured, by ternary search.</summary>
    private T FluidLevel(T low, T high)
    {
        for (var round = 0; round < FluidRounds && high - low > T.One + T.One; round++)
        {
            var third = (high - low).Over(3);
            if (FluidShare(low + third) < FluidShare(high - third))
            {
                low += third;
            }
            else
            {
                high -= third;
            }
        }

        return (low + high) >> 1;
    }

    private double FluidShare(T level)
    {
        Pour(level);
        return ceiling.Merit(_fluid).Least;
    }

    /// <summary>
    /// Raises every bundle to the level and pours the rest into the heaviest. Returns how many get some.
    /// </summary>
    private int Pour(T level)
    {
        var water = instance.Total;
        for (var j = 0; j < _fluid.Length; j++)
        {
            _fluid[j] = T.Max(instance[j], level);
            water -= _fluid[j];
        }

        var wet = 0;
        for (; wet < _fluid.Length && water > T.Zero; wet++)
        {
            var poured = T.Min(water, instance[wet] + level - _fluid[wet]);
            _fluid[wet] += poured;
            water -= poured;
        }

        return wet;
    }

    /// <summary>
    /// The share that this level reaches, or 0. Favouring all the bundles that pouring would fill may starve the rest.
    /// </summary>
    private double Try(T level)
    {
        var full = Pour(level);
        double share = 0;
        foreach (var quarters in _levels > MinLevels ? (ReadOnlySpan<int>)[2, 0, 3] : [2, 0])
        {
            share = Math.Max(share, Try(level, (int)((long)full * quarters / 4)));
        }

        return share;
    }

    private double Try(T level, int favoured)
    {
        cancel.ThrowIfCancellationRequested();
        if (_fill.Build(level, favoured) is not { } split)
        {
            return 0;
        }

        if (instance.Count <= MaxGoodsToSteepen)
        {
            _budget.StartTurn(Steps / (3 * _levels));
            Steepener.Improve(instance, split, split.Lightest, _budget);
        }

        return Offer(split);
    }

    private double Offer(Split<T> split)
    {
        var merit = ceiling.Merit(split.HeaviestFirst());
        if (merit.CompareTo(_merit) > 0)
        {
            _best = split;
            _merit = merit;
        }

        return merit.Least;
    }
}
