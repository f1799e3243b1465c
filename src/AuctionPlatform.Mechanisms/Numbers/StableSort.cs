using System.Buffers;
using System.Numerics;

namespace AuctionPlatform.Mechanisms;

/// <summary>
/// Sorts from high to low. Equal keys keep their order, so there is one right result on every platform.
/// </summary>
internal static class StableSort
{
    private const int InsertionLength = 32;
    private const int PlaceBits = 31;

    /// <summary>The places of the values, highest first.</summary>
    public static int[] Descending(Exact[] values)
    {
        var scale = 0;
        foreach (var value in values)
        {
            scale = Math.Max(scale, value.Scale);
        }

        var keys = new long[values.Length];
        for (var i = 0; i < keys.Length; i++)
        {
            if (!values[i].TryUnitsAt(scale, out var units) || Int128.Abs(units) > long.MaxValue / 2)
            {
                return Descending(Array.ConvertAll(values, value => value.UnitsAt(scale)));
            }

            keys[i] = (long)units;
        }

        return Descending(keys);
    }

    /// <summary>Sorts the keys in place, and returns where each one came from.</summary>
    public static int[] Descending<T>(T[] keys)
        where T : struct, IBinaryInteger<T>
    {
        var order = GC.AllocateUninitializedArray<int>(keys.Length);
        for (var i = 0; i < order.Length; i++)
        {
            order[i] = i;
        }

        Sort<T>(keys, order);
        return order;
    }

    // A radix sort on the leading bits of the keys' range; keys that tie on those are sorted again among themselves.
    private static void Sort<T>(Span<T> keys, Span<int> order)
        where T : struct, IBinaryInteger<T>
    {
        if (keys.Length <= InsertionLength)
        {
            Insert(keys, order);
            return;
        }

        var (min, max) = (keys[0], keys[0]);
        foreach (var key in keys)
        {
            (min, max) = (T.Min(min, key), T.Max(max, key));
        }

        var rangeBits = min == max ? 0 : int.CreateTruncating(T.Log2(max - min)) + 1;
        var digitBits = Math.Min(11, int.Log2(keys.Length) + 1);
        var bits = rangeBits <= 3 * digitBits ? rangeBits : 2 * digitBits;
        var shift = rangeBits - bits;
        var scratch = ArrayPool<ulong>.Shared.Rent(2 * keys.Length);
        var packed = scratch.AsSpan(0, keys.Length);
        for (var i = 0; i < packed.Length; i++)
        {
            // The bits hold a whole key where they can. Otherwise it is looked up again by its place.
            packed[i] =
                (ulong.CreateTruncating((max - keys[i]) >> shift) << PlaceBits) | (uint)(shift == 0 ? order[i] : i);
        }

        packed = Radix(packed, scratch.AsSpan(keys.Length, keys.Length), bits, digitBits);
        if (shift == 0)
        {
            for (var i = 0; i < packed.Length; i++)
            {
                (keys[i], order[i]) = (max - T.CreateTruncating(packed[i] >> PlaceBits), (int)packed[i] & int.MaxValue);
            }
        }
        else
        {
            Permute(keys, packed);
            Permute(order, packed);
            SortTies(keys, order, packed);
        }

        ArrayPool<ulong>.Shared.Return(scratch);
    }

    private static void SortTies<T>(Span<T> keys, Span<int> order, Span<ulong> packed)
        where T : struct, IBinaryInteger<T>
    {
        for (int start = 0, end = 1; start < packed.Length; start = end++)
        {
            while (end < packed.Length && (packed[end] ^ packed[start]) >> PlaceBits == 0)
            {
                end++;
            }

            Sort(keys[start..end], order[start..end]);
        }
    }

    private static Span<ulong> Radix(Span<ulong> items, Span<ulong> spare, int bits, int digitBits)
    {
        Span<int> next = stackalloc int[1 << digitBits];
        var mask = next.Length - 1;
        for (var shift = PlaceBits; shift < PlaceBits + bits; shift += digitBits)
        {
            next.Clear();
            foreach (var item in items)
            {
                next[(int)(item >> shift) & mask]++;
            }

            for (int digit = 0, start = 0; digit < next.Length; digit++)
            {
                (next[digit], start) = (start, start + next[digit]);
            }

            foreach (var item in items)
            {
                spare[next[(int)(item >> shift) & mask]++] = item;
            }

            var sorted = spare;
            spare = items;
            items = sorted;
        }

        return items;
    }

    private static void Permute<TItem>(Span<TItem> items, Span<ulong> packed)
    {
        var before = items.ToArray();
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = before[(int)packed[i] & int.MaxValue];
        }
    }

    private static void Insert<T>(Span<T> keys, Span<int> order)
        where T : struct, IBinaryInteger<T>
    {
        for (var i = 1; i < keys.Length; i++)
        {
            var (key, place) = (keys[i], order[i]);
            var j = i;
            for (; j > 0 && keys[j - 1] < key; j--)
            {
                (keys[j], order[j]) = (keys[j - 1], order[j - 1]);
            }

            (keys[j], order[j]) = (key, place);
        }
    }
}
