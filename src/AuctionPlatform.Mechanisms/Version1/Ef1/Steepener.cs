using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Local search on an EF1 partition whose bundle j is headed by good j. It moves weight from a lighter bundle to a
/// heavier one, which lowers no sum of heaviest bundles, as far as the level allows.
/// </summary>
internal static class Steepener
{
    public static void Improve<T>(Instance<T> instance, Split<T> split, T level, StepBudget budget)
        where T : struct, IBinaryInteger<T>
    {
        var (owners, loads) = split;
        for (var moved = true; moved && budget.HasSteps; )
        {
            moved = false;
            for (var good = loads.Length; good < owners.Length && budget.Spend(loads.Length); good++)
            {
                if (loads[owners[good]] > level)
                {
                    moved |= TryMove(instance, split, good, level) || TrySwap(instance, split, good, level, budget);
                }
            }
        }
    }

    private static bool TryMove<T>(Instance<T> instance, Split<T> split, int good, T level)
        where T : struct, IBinaryInteger<T>
    {
        var from = split.Owners[good];
        for (var to = 0; to < split.Loads.Length && split.Loads[from] - instance[good] >= level; to++)
        {
            if (TryShift(instance, split.Loads, from, to, instance[good], level))
            {
                split.Owners[good] = to;
                return true;
            }
        }

        return false;
    }

    private static bool TrySwap<T>(Instance<T> instance, Split<T> split, int good, T level, StepBudget budget)
        where T : struct, IBinaryInteger<T>
    {
        var (owners, loads) = split;
        int from = owners[good],
            other = good + 1;
        var lightestReturn = instance[good] - (loads[from] - level);
        while (other < owners.Length && instance[other] >= lightestReturn)
        {
            other++;
        }

        budget.Spend(2L * (other - good));
        while (--other > good && instance[other] < instance[good])
        {
            if (TryShift(instance, loads, from, owners[other], instance[good] - instance[other], level))
            {
                (owners[good], owners[other]) = (owners[other], from);
                return true;
            }
        }

        return false;
    }

    private static bool TryShift<T>(Instance<T> instance, T[] loads, int from, int to, T weight, T level)
        where T : struct, IBinaryInteger<T>
    {
        var steepens = to != from && loads[to] + weight > loads[from] && loads[to] + weight - instance[to] <= level;
        if (steepens)
        {
            (loads[from], loads[to]) = (loads[from] - weight, loads[to] + weight);
        }

        return steepens;
    }
}
