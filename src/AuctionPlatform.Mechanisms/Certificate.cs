using System.Text.Json.Serialization;

namespace AuctionPlatform.Mechanisms;

/// <summary>
/// What is proven about a partition: of the winners' bundles, and of the goods that are in them.
/// Ratios are lower bounds, rounded down to 4 places.
/// </summary>
/// <param name="Ef1">Nobody envies another bundle once its heaviest good is taken out.</param>
/// <param name="Efx">Nobody envies another bundle once any of its goods is taken out.</param>
/// <param name="MaximinLower">A lower bound on the maximin share.</param>
/// <param name="MaximinUpper">An upper bound on the maximin share.</param>
/// <param name="MmsRatio">The lightest bundle over <paramref name="MaximinUpper"/>.</param>
/// <param name="NashRatio">Nash welfare over an upper bound on the best.</param>
/// <param name="WelfareRatio">
/// The share of the best EF1 welfare, whatever the bids. Null unless the partition is EF1.
/// </param>
/// <param name="EpsilonMet">Whether <c>mms</c>, <c>maximin</c> or <c>nash</c> proved its epsilon.</param>
public sealed record Certificate(
    bool Ef1,
    bool Efx,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] Exact? MaximinLower,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] Exact? MaximinUpper,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] Exact? MmsRatio,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] Exact? NashRatio,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] Exact? WelfareRatio,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] bool? EpsilonMet
);
