namespace AuctionPlatform.Web.WebConsole.Outcomes;

/// <summary>
/// What each good weighs, to all or under <c>nash-personal</c> to each bidder, and each bidder's quality or bonus.
/// </summary>
public sealed class GoodWeights(Terms terms, IEnumerable<RosterLine>? profiles)
{
    private readonly Dictionary<string, Exact> _common = terms.Goods.ToDictionary(good => good.Id, good => good.Weight);
    private readonly Dictionary<string, RosterLine> _profiles = (profiles ?? []).ToDictionary(line => line.Bidder);

    public Exact? QualityOf(string bidder) => _profiles.GetValueOrDefault(bidder)?.Quality;

    public Exact? BonusOf(string bidder) => _profiles.GetValueOrDefault(bidder)?.Bonus;

    /// <summary>The goods as that bidder weighs them, heaviest first.</summary>
    public IReadOnlyList<Good> Weigh(IEnumerable<string> goods, string? bidder)
    {
        var weights = (bidder is null ? null : _profiles.GetValueOrDefault(bidder)?.Weights) ?? _common;
        return
        [
            .. goods.Select(id => new Good(id, weights.GetValueOrDefault(id))).OrderByDescending(good => good.Weight),
        ];
    }
}
