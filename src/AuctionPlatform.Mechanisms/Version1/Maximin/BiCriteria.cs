using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// ALG of Theorem 2. Every bundle but the last is as light as it may be: under the estimate yet at least half of it,
/// or else one of the lightest high goods. The last takes all the rest, and so the loads majorize those of any MMS
/// partition.
/// </summary>
internal static class BiCriteria
{
    /// <summary>The estimate is positive, and at most the maximin share.</summary>
    public static Split<T> Partition<T>(Instance<T> instance, T estimate)
        where T : struct, IBinaryInteger<T>
    {
        var half = (estimate + T.One) >> 1;
        int high = CountAtLeast(instance, estimate),
            firstTiny = CountAtLeast(instance, half);
        int last = instance.Bundles - 1,
            made = 0;
        var owners = new int[instance.Count];
        Array.Fill(owners, last);

        // Phase 1: medium goods alone, the lightest first.
        for (var good = firstTiny - 1; good >= high && made < last; good--)
        {
            owners[good] = made++;
        }

        // Phase 2: tiny goods, until a bundle reaches half. Those that run out short of it stay with the last bundle.
        for (int start = firstTiny, end = start + 1; end <= instance.Count && made < last; end++)
        {
            if (instance.Heaviest(end) - instance.Heaviest(start) >= half)
            {
                owners.AsSpan(start..end).Fill(made++);
                start = end;
            }
        }

        // Phase 3: high goods alone, the lightest first. Lemma 3 shows that there are enough.
        for (var good = high - 1; made < last; good--)
        {
            owners[good] = made++;
        }

        return Split<T>.Of(instance, owners);
    }

    private static int CountAtLeast<T>(Instance<T> instance, T weight)
        where T : struct, IBinaryInteger<T>
    {
        var count = 0;
        while (count < instance.Count && instance[count] >= weight)
        {
            count++;
        }

        return count;
    }
}
