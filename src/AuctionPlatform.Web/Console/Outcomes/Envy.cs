namespace AuctionPlatform.Web.WebConsole.Outcomes;

/// <summary>How one bidder sees another's bundle. It follows from public weights alone.</summary>
/// <param name="Own">The bundle of the bidder who looks.</param>
/// <param name="Other">The bundle that it looks at.</param>
/// <param name="OtherGoods">The other bundle, as the first bidder weighs it.</param>
/// <param name="OtherWeight">Their total.</param>
/// <param name="Removed">
/// The lightest good whose removal ends the envy; null if there is no envy, or no such good.
/// </param>
public sealed record Envy(Award Own, Award Other, IReadOnlyList<Good> OtherGoods, Exact OtherWeight, Good? Removed)
{
    public bool Exists => OtherWeight > Own.Weight;

    public static Envy Between(Award own, Award other, GoodWeights weights)
    {
        var goods = weights.Weigh(other.Goods, own.Bidder);
        var total = Words.Total(goods.Select(good => good.Weight));
        var removed = total > own.Weight ? goods.LastOrDefault(good => total - good.Weight <= own.Weight) : null;
        return new(own, other, goods, total, removed);
    }
}
