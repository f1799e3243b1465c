using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>The goods that no bundle has yet, searchable by weight.</summary>
internal sealed class FreeGoods<T>
    where T : struct, IBinaryInteger<T>
{
    private readonly Instance<T> _instance;

    // Links that skip taken goods, toward the light end and toward the heavy one. A free good links to itself.
    private readonly int[] _lighter;
    private readonly int[] _heavier;

    public FreeGoods(Instance<T> instance)
    {
        _instance = instance;
        _lighter = new int[instance.Count + 1];
        _heavier = new int[instance.Count + 1];
    }

    /// <summary>The weight of the lightest free good, or of the first head when none is left.</summary>
    public T LightestWeight => _instance[Follow(_heavier, _instance.Count - 1)];

    /// <summary>Frees every good but the heads, of which the first stays as the end of the links.</summary>
    public void Reset(int heads)
    {
        for (var good = 0; good < _lighter.Length; good++)
        {
            var isHead = good < heads;
            _lighter[good] = isHead ? heads : good;
            _heavier[good] = isHead ? 0 : good;
        }
    }

    public void Take(int good)
    {
        _lighter[good] = good + 1;
        _heavier[good] = good - 1;
    }

    /// <summary>The heaviest free good of at most this weight, or <see cref="Dealing.Nobody"/>.</summary>
    public int HeaviestUpTo(T weight)
    {
        var good = Follow(_lighter, 0);
        if (good < _instance.Count && _instance[good] > weight)
        {
            good = Follow(_lighter, FirstUpTo(weight));
        }

        return good < _instance.Count ? good : Dealing.Nobody;
    }

    /// <summary>The lightest free good of at least this weight, or <see cref="Dealing.Nobody"/>.</summary>
    public int LightestFrom(T weight)
    {
        var good = Follow(_heavier, Math.Max(FirstUpTo(weight - T.One) - 1, 0));
        return good > 0 ? good : Dealing.Nobody;
    }

    private int FirstUpTo(T weight)
    {
        var weights = _instance.Weights;
        var (low, high) = (0, weights.Length);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (weights[middle] > weight)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    private static int Follow(int[] links, int good)
    {
        while (links[good] != good)
        {
            links[good] = links[links[good]];
            good = links[good];
        }

        return good;
    }
}
