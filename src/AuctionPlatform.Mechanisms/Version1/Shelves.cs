using System.Buffers;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>Lists each bundle's goods, in the order in which the auction names them.</summary>
internal static class Shelves
{
    /// <param name="goods">The auction's goods.</param>
    /// <param name="order">The place in <paramref name="goods"/> of each entry of <paramref name="owners"/>.</param>
    /// <param name="owners">Each good's bundle.</param>
    /// <param name="ranking">The bundles, in the order of the result.</param>
    public static string[][] Fill(IReadOnlyList<Good> goods, int[] order, int[] owners, int[] ranking)
    {
        var ownerOf = ArrayPool<int>.Shared.Rent(owners.Length);
        var sizes = new int[ranking.Length];
        for (var i = 0; i < owners.Length; i++)
        {
            sizes[ownerOf[order[i]] = owners[i]]++;
        }

        var shelves = Array.ConvertAll(sizes, size => size == 0 ? [] : new string[size]);
        for (var good = owners.Length - 1; good >= 0; good--)
        {
            shelves[ownerOf[good]][--sizes[ownerOf[good]]] = goods[good].Id;
        }

        ArrayPool<int>.Shared.Return(ownerOf);
        return Array.ConvertAll(ranking, bundle => shelves[bundle]);
    }
}
