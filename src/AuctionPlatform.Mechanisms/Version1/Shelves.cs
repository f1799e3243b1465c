using System.Buffers;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>Lists each bundle's goods, in the order in which the auction names them.</summary>
internal static class Shelves
{
    /// <param name="goods">The auction's goods.</param>
    /// <param name="order">The place in <paramref name="goods"/> of each entry of <paramref name="owners"/>.</param>
    /// <param name="owners">Each good's bundle.</param>
    /// <param name="ranking">The bundles, in the order of the result.</param>
    public static IReadOnlyList<string>[] Fill(IReadOnlyList<Good> goods, int[] order, int[] owners, int[] ranking)
    {
        var ownerOf = ArrayPool<int>.Shared.Rent(owners.Length);
        var next = new int[ranking.Length];
        for (var i = 0; i < owners.Length; i++)
        {
            next[ownerOf[order[i]] = owners[i]]++;
        }

        // The shelves share one array. With an array each, every good would wait for its shelf to come from memory.
        var ids = new string[owners.Length];
        var shelves = new IReadOnlyList<string>[ranking.Length];
        for (int rank = 0, start = 0; rank < ranking.Length; rank++)
        {
            var size = next[ranking[rank]];
            (shelves[rank], next[ranking[rank]], start) = (
                new ArraySegment<string>(ids, start, size),
                start,
                start + size
            );
        }

        var places = ids.AsSpan();
        for (var good = 0; good < owners.Length; good++)
        {
            places[next[ownerOf[good]]++] = goods[good].Id;
        }

        ArrayPool<int>.Shared.Return(ownerOf);
        return shelves;
    }
}
