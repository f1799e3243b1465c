using System.Buffers;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>Lists each bundle's goods, in the order in which the auction names them.</summary>
internal static class GoodsByBundle
{
    /// <param name="goods">The auction's goods.</param>
    /// <param name="order">The place in <paramref name="goods"/> of each entry of <paramref name="owners"/>.</param>
    /// <param name="owners">Each good's bundle.</param>
    /// <param name="ranking">The bundles, in the order of the result.</param>
    public static IReadOnlyList<string>[] List(IReadOnlyList<Good> goods, int[] order, int[] owners, int[] ranking)
    {
        var ownerOf = ArrayPool<int>.Shared.Rent(owners.Length);
        var next = new int[ranking.Length];
        for (var i = 0; i < owners.Length; i++)
        {
            ownerOf[order[i]] = owners[i];
            next[owners[i]]++;
        }

        // The lists share one array. With an array each, every good would wait for its list to come from memory.
        var ids = new string[owners.Length];
        var lists = new IReadOnlyList<string>[ranking.Length];
        for (int rank = 0, start = 0; rank < ranking.Length; rank++)
        {
            var size = next[ranking[rank]];
            lists[rank] = new ArraySegment<string>(ids, start, size);
            next[ranking[rank]] = start;
            start += size;
        }

        var places = ids.AsSpan();
        for (var good = 0; good < owners.Length; good++)
        {
            places[next[ownerOf[good]]++] = goods[good].Id;
        }

        ArrayPool<int>.Shared.Return(ownerOf);
        return lists;
    }
}
