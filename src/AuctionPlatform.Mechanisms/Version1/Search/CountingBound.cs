using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// A bound by counting. Call the p = q·n + r heaviest goods large. The n − r bundles with the fewest large goods
/// hold at most q each on average, so together they weigh no more than the q·(n − r) heaviest goods and all the small
/// ones.
/// </summary>
internal static class CountingBound
{
    /// <summary>
    /// The most even loads that those caps allow, lightest first. No partition has a greater product, or a heavier
    /// lightest bundle.
    /// </summary>
    public static T[] EvenestLoads<T>(Instance<T> instance)
        where T : struct, IBinaryInteger<T>
    {
        var caps = CapsOnLightest(instance);
        var loads = new T[instance.Bundles];
        var corners = LowerHull(caps);
        for (var corner = 1; corner < corners.Count; corner++)
        {
            var (from, to) = (corners[corner - 1], corners[corner]);
            var (share, spare) = T.DivRem(caps[to] - caps[from], T.CreateTruncating(to - from));
            var heavier = int.CreateTruncating(spare);
            loads.AsSpan(from..to).Fill(share);
            loads.AsSpan(to - heavier, heavier).Fill(share + T.One);
        }

        return loads;
    }

    /// <summary>For each j, a cap on the weight of the j lightest bundles.</summary>
    private static T[] CapsOnLightest<T>(Instance<T> instance)
        where T : struct, IBinaryInteger<T>
    {
        var (n, total) = (instance.Bundles, instance.Total);
        var caps = new T[n + 1];
        caps.AsSpan(1).Fill(total);
        for (int large = 1, q = 0, r = 1; large <= instance.Count; large++, r++)
        {
            if (r == n)
            {
                q++;
                r = 0;
            }

            caps[n - r] = T.Min(caps[n - r], instance.Heaviest(q * (n - r)) + total - instance.Heaviest(large));
        }

        return caps;
    }

    // The weight of the j lightest bundles is convex in j, so it lies under the caps' convex hull as well.
    private static List<int> LowerHull<T>(T[] caps)
        where T : struct, IBinaryInteger<T>
    {
        List<int> corners = [0];
        for (var j = 1; j < caps.Length; j++)
        {
            while (
                corners is [.., int before, int last]
                && !Whole.IsLess(
                    caps[last] - caps[before],
                    T.CreateTruncating(last - before),
                    caps[j] - caps[before],
                    T.CreateTruncating(j - before)
                )
            )
            {
                corners.RemoveAt(corners.Count - 1);
            }

            corners.Add(j);
        }

        return corners;
    }
}
