using System.Runtime.CompilerServices;

namespace AuctionPlatform.Mechanisms;

/// <summary>Each good's place by its id.</summary>
internal static class GoodIndex
{
    // A roster is checked one bidder at a time, and must not cost bidders × goods.
    private static readonly ConditionalWeakTable<IReadOnlyList<Good>, Dictionary<string, int>> Known = [];

    public static Dictionary<string, int> Of(IReadOnlyList<Good> goods) => Known.GetValue(goods, Build);

    /// <summary>Each check of the terms starts afresh, in case the caller has changed its list.</summary>
    public static void Forget(IReadOnlyList<Good> goods) => Known.Remove(goods);

    public static Dictionary<string, int> Build(IReadOnlyList<Good> goods)
    {
        var index = new Dictionary<string, int>(goods.Count);
        for (var i = 0; i < goods.Count; i++)
        {
            index[goods[i].Id] = i;
        }

        return index;
    }
}
