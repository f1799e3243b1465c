using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>A partition of an <see cref="Instance{T}"/>.</summary>
/// <param name="Owners">Each good's bundle.</param>
/// <param name="Loads">Each bundle's weight.</param>
internal sealed record Split<T>(int[] Owners, T[] Loads)
    where T : struct, IBinaryInteger<T>
{
    public T Lightest => Whole.Least(Loads);

    public static Split<T> Of(Instance<T> instance, int[] owners)
    {
        var loads = new T[instance.Bundles];
        var weights = instance.Weights;
        for (var good = 0; good < owners.Length; good++)
        {
            loads[owners[good]] += weights[good];
        }

        return new Split<T>(owners, loads);
    }

    /// <summary>
    /// From a partition of the core to one of the whole: each good that was set aside gets its own bundle, in front.
    /// </summary>
    public Split<T> WithGiantsOf(Instance<T> whole)
    {
        var giants = whole.Count - Owners.Length;
        if (giants == 0)
        {
            return this;
        }

        var owners = new int[whole.Count];
        for (var good = 0; good < owners.Length; good++)
        {
            owners[good] = good < giants ? good : Owners[good - giants] + giants;
        }

        return new Split<T>(owners, [.. whole.Weights[..giants], .. Loads]);
    }

    public T[] HeaviestFirst()
    {
        T[] loads = [.. Loads];
        StableSort.Descending(loads);
        return loads;
    }
}
