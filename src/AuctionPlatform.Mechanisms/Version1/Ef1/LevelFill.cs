using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Builds a steep EF1 partition around a level t. Bundle j is headed by the j-th heaviest good. If every bundle weighs at least t
/// and none holds more than t beside its head, the partition is EF1.
/// </summary>
internal sealed class LevelFill<T>(Instance<T> instance)
    where T : struct, IBinaryInteger<T>
{
    private readonly FreeGoods<T> _free = new(instance);

    /// <summary>Null if the goods ran out before every bundle reached the level.</summary>
    /// <param name="level">The least weight of a bundle.</param>
    /// <param name="thrifty">Whether light bundles use small goods to land close above the level, or leave them for the heavy ones.</param>
    public Split<T>? Build(T level, bool thrifty)
    {
        int n = instance.Bundles;
        var split = new Split<T>(new int[instance.Count], instance.Weights[..n].ToArray());
        for (int good = 0; good < split.Owners.Length; good++)
        {
            split.Owners[good] = good < n ? good : Dealing.Nobody;
        }

        _free.Reset(n);
        for (int bundle = n - 1; bundle >= 0; bundle--)
        {
            if (!Raise(split, bundle, level, thrifty))
            {
                return null;
            }
        }

        level = split.Lightest;
        for (int bundle = 0; bundle < n; bundle++)
        {
            for (int good; (good = _free.HeaviestUpTo(instance[bundle] + level - split.Loads[bundle])) != Dealing.Nobody;)
            {
                Give(split, good, bundle);
            }
        }

        Dealing.GiveRestToLightest(instance, split);
        return split;
    }

    // The last good overshoots the level by less than the head weighs, so the bundle stays within the level of its head.
    private bool Raise(Split<T> split, int bundle, T level, bool thrifty)
    {
        while (split.Loads[bundle] < level)
        {
            T need = level - split.Loads[bundle];
            int good = _free.HeaviestUpTo(need);
            if (good == Dealing.Nobody || (!thrifty && instance[good] < need))
            {
                int closer = _free.LightestAbove(need);
                good = closer == Dealing.Nobody ? good : closer;
            }

            if (good == Dealing.Nobody)
            {
                return false;
            }

            Give(split, good, bundle);
        }

        return true;
    }

    private void Give(Split<T> split, int good, int bundle)
    {
        _free.Take(good);
        split.Owners[good] = bundle;
        split.Loads[bundle] += instance[good];
    }
}
