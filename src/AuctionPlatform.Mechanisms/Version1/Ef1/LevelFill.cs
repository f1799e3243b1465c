using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Builds a steep EF1 partition around a level t. Bundle j is headed by the j-th heaviest good. If every bundle weighs
/// at least t and none holds more than t beside its head, the partition is EF1.
/// </summary>
internal sealed class LevelFill<T>(Instance<T> instance)
    where T : struct, IBinaryInteger<T>
{
    private readonly FreeGoods<T> _free = new(instance);

    /// <summary>Null if the goods ran out before every bundle reached the level.</summary>
    /// <param name="level">The least weight of a bundle.</param>
    /// <param name="favoured">
    /// So many of the heaviest bundles take their goods before the light ones are raised.
    /// </param>
    public Split<T>? Build(T level, int favoured)
    {
        var n = instance.Bundles;
        var split = new Split<T>(new int[instance.Count], instance.Weights[..n].ToArray());
        for (var good = 0; good < split.Owners.Length; good++)
        {
            split.Owners[good] = good < n ? good : Dealing.Nobody;
        }

        _free.Reset(n);
        for (var bundle = 0; bundle < favoured; bundle++)
        {
            Pour(split, bundle, level);
        }

        for (var bundle = n - 1; bundle >= 0; bundle--)
        {
            if (!Raise(split, bundle, level))
            {
                return null;
            }
        }

        level = split.Lightest;
        for (var bundle = 0; bundle < n; bundle++)
        {
            Pour(split, bundle, level);
        }

        Dealing.GiveRestToLightest(instance, split);
        return split;
    }

    /// <summary>Fills a bundle as far as the level beside its head.</summary>
    private void Pour(Split<T> split, int bundle, T level)
    {
        while (true)
        {
            var room = instance[bundle] + level - split.Loads[bundle];
            var good = _free.HeaviestUpTo(room);
            if (good == Dealing.Nobody)
            {
                return;
            }

            // Where nothing would fit beside this good, two lighter ones may fill the room better.
            var lightest = _free.LightestWeight;
            if (room - instance[good] < lightest && room >= lightest + lightest)
            {
                var first = _free.HeaviestUpTo(room - lightest);
                good = instance[first] + lightest > instance[good] ? first : good;
            }

            Give(split, good, bundle);
        }
    }

    /// <summary>
    /// Lifts a bundle to just above the level. The last good overshoots by less than the head weighs,
    /// so the bundle stays within the level of its head.
    /// </summary>
    private bool Raise(Split<T> split, int bundle, T level)
    {
        while (split.Loads[bundle] < level)
        {
            var need = level - split.Loads[bundle];
            var good = _free.HeaviestUpTo(need);
            if (good == Dealing.Nobody || (instance[good] < need && need - instance[good] < _free.LightestWeight))
            {
                good = Closer(need);
            }

            if (good == Dealing.Nobody)
            {
                return false;
            }

            Give(split, good, bundle);
        }

        return true;
    }

    /// <summary>
    /// The next good of whichever overshoots the need less: one good alone, or one that the lightest then completes.
    /// </summary>
    private int Closer(T need)
    {
        var alone = _free.LightestFrom(need);
        var first = _free.LightestFrom(need - _free.LightestWeight);
        return alone == Dealing.Nobody || instance[first] + _free.LightestWeight < instance[alone] ? first : alone;
    }

    private void Give(Split<T> split, int good, int bundle)
    {
        _free.Take(good);
        split.Owners[good] = bundle;
        split.Loads[bundle] += instance[good];
    }
}
