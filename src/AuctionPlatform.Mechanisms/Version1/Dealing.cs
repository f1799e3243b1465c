using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>The two partitioners that place each good once, heaviest first.</summary>
internal static class Dealing
{
    /// <summary>The owner of a good that no bundle has yet.</summary>
    public const int Nobody = -1;

    /// <summary>Theorem 1. EF1, as each good outweighs every good of the next turn.</summary>
    public static Split<T> RoundRobin<T>(Instance<T> instance)
        where T : struct, IBinaryInteger<T>
    {
        var owners = new int[instance.Count];
        for (int good = 0, bundle = 0; good < owners.Length; good++)
        {
            owners[good] = bundle;
            bundle = bundle + 1 == instance.Bundles ? 0 : bundle + 1;
        }

        return Split<T>.Of(instance, owners);
    }

    /// <summary>Section 7. EFX, as a bundle was the lightest when it took its last and lightest good.</summary>
    public static Split<T> Greedy<T>(Instance<T> core)
        where T : struct, IBinaryInteger<T>
    {
        var split = new Split<T>(new int[core.Count], new T[core.Bundles]);
        Array.Fill(split.Owners, Nobody);
        GiveRestToLightest(core, split);
        return split;
    }

    /// <summary>
    /// Gives each unowned good to the bundle that is then lightest, the first of equals. That keeps a partition EF1.
    /// </summary>
    public static void GiveRestToLightest<T>(Instance<T> instance, Split<T> split)
        where T : struct, IBinaryInteger<T>
    {
        // A tournament of keys that hold a load above its bundle's number. The lightest bundle never passes
        // the average, so capping loads just above it changes no choice, and keeps the keys within the type.
        var (owners, loads) = split;
        var bits = int.Log2(loads.Length) + 1;
        T cap = instance.Total.Over(loads.Length) + T.One,
            mask = (T.One << bits) - T.One;
        var tree = new T[2 * loads.Length];
        for (var node = tree.Length - 1; node > 0; node--)
        {
            var bundle = node - loads.Length;
            tree[node] =
                bundle >= 0
                    ? (T.Min(loads[bundle], cap) << bits) | T.CreateTruncating(bundle)
                    : T.Min(tree[2 * node], tree[(2 * node) + 1]);
        }

        var weights = instance.Weights;
        for (var good = 0; good < owners.Length; good++)
        {
            if (owners[good] == Nobody)
            {
                var bundle = int.CreateTruncating(tree[1] & mask);
                owners[good] = bundle;
                loads[bundle] += weights[good];
                Replay(tree, loads.Length + bundle, (T.Min(loads[bundle], cap) << bits) | T.CreateTruncating(bundle));
            }
        }
    }

    private static void Replay<T>(T[] tree, int node, T key)
        where T : struct, IBinaryInteger<T>
    {
        for (tree[node] = key; node > 1; node >>= 1)
        {
            // Who wins is a coin toss, so a branch here would cost more than all the rest.
            var lead = tree[node ^ 1] - key;
            key += typeof(T) == typeof(long) ? lead & (lead >> 63) : T.Min(lead, T.Zero);
            tree[node >> 1] = key;
        }
    }
}
