using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>Work that runs on whole numbers of whichever width they need.</summary>
internal interface IIntegerWork<out TResult>
{
    TResult Run<T>(T[] weights, Unit unit)
        where T : struct, IBinaryInteger<T>;
}

/// <summary>
/// The greatest number that divides every weight: <paramref name="Size"/> / 10^<paramref name="Scale"/>.
/// Counting in it tightens every bound that rounds down, and makes a partition the same in any unit of measure.
/// </summary>
internal readonly record struct Unit(BigInteger Size, int Scale)
{
    // A total leaves three bits spare, so that a few times the total still fits.
    private const long NarrowTotal = 1L << 60;
    private static readonly BigInteger MiddleTotal = BigInteger.One << 124;

    /// <summary>Runs the work on the weights as whole numbers, in the narrowest type that holds their total.</summary>
    public static TResult Count<TResult>(int count, Func<int, Exact> weightAt, IIntegerWork<TResult> work)
    {
        if (TryNarrow(count, weightAt, out var scale) is { } narrow)
        {
            return work.Run(narrow, new Unit(DivideByCommonFactor(narrow), scale));
        }

        scale = Enumerable.Range(0, count).Max(i => weightAt(i).Scale);
        BigInteger[] wide = [.. Enumerable.Range(0, count).Select(i => weightAt(i).UnitsAt(scale))];
        var unit = new Unit(DivideByCommonFactor(wide), scale);
        var total = wide.Aggregate(BigInteger.Add);
        if (total < NarrowTotal)
        {
            return work.Run(Array.ConvertAll(wide, weight => (long)weight), unit);
        }

        return total < MiddleTotal
            ? work.Run(Array.ConvertAll(wide, weight => (Int128)weight), unit)
            : work.Run(wide, unit);
    }

    public Exact Times<T>(T count)
        where T : struct, IBinaryInteger<T> =>
        count is long narrow && Size <= long.MaxValue
            ? Exact.FromUnits(Math.BigMul(narrow, (long)Size), Scale)
            : Exact.FromUnits(BigInteger.CreateTruncating(count) * Size, Scale);

    /// <summary>How many whole units fit in a weight, which must not exceed the total.</summary>
    public T WholeUnitsIn<T>(Exact weight)
        where T : struct, IBinaryInteger<T> => T.CreateChecked(weight.Floor(Scale).UnitsAt(Scale) / Size);

    // The goods lie all over the heap, so they are read once: a weight with more places rescales those before it.
    private static long[]? TryNarrow(int count, Func<int, Exact> weightAt, out int scale)
    {
        var counts = GC.AllocateUninitializedArray<long>(count);
        long total = 0;
        scale = 0;
        for (var i = 0; i < counts.Length; i++)
        {
            var weight = weightAt(i);
            for (; scale < weight.Scale && total < NarrowTotal / 10; scale++, total *= 10)
            {
                foreach (ref var earlier in counts.AsSpan(0, i))
                {
                    earlier *= 10;
                }
            }

            if (scale < weight.Scale || !weight.TryUnitsAt(scale, out var units) || units >= NarrowTotal - total)
            {
                return null;
            }

            counts[i] = (long)units;
            total += counts[i];
        }

        return counts;
    }

    private static T DivideByCommonFactor<T>(T[] counts)
        where T : struct, IBinaryInteger<T>
    {
        var factor = T.Zero;
        for (var i = 0; i < counts.Length && factor != T.One; i++)
        {
            for (var other = counts[i]; !T.IsZero(other); )
            {
                (factor, other) = (other, factor % other);
            }
        }

        for (var i = 0; i < counts.Length && factor > T.One; i++)
        {
            counts[i] /= factor;
        }

        return T.Max(factor, T.One);
    }
}
