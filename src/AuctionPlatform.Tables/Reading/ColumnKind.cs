using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>A column that a table needs, and the headers that people give it.</summary>
/// <param name="Setting">How a user names it.</param>
/// <param name="Name">Its own header.</param>
/// <param name="Synonyms">Words that mean it.</param>
/// <param name="Vague">Words that mean it unless another header says so better.</param>
/// <param name="Qualifiers">Words that may stand beside those without changing the meaning.</param>
internal sealed partial record ColumnKind(
    TableSetting Setting,
    string Name,
    string Synonyms,
    string Vague,
    string Qualifiers
)
{
    private const string Labels = "id name identifier code key label title no nr number ref sku nom nombre de du del";
    private const string GoodWords =
        "good goods item items slot slots lot lots product products placement asset resource task job object article artikel produkt produit producto";

    public static ColumnKind Id { get; } =
        new(
            TableSetting.IdColumn,
            "id",
            $"{GoodWords} sku identifier",
            "name code key label title bezeichnung nom nombre",
            $"{Labels} ad"
        );

    public static ColumnKind Weight { get; } =
        new(
            TableSetting.WeightColumn,
            "weight",
            "weights wt w size clicks impressions views ctr quantity qty units volume hours capacity load gewicht poids peso größe menge",
            "value",
            $"{GoodWords} expected estimated est avg average daily monthly per day month in kg g mg lb lbs mb gb h"
        );

    public static ColumnKind Bidder { get; } =
        new(
            TableSetting.BidderColumn,
            "bidder",
            "bidders buyer advertiser supplier vendor participant agent company customer client firm bieter enchérisseur acheteur licitador postor",
            "name id user account who player nom nombre",
            Labels
        );

    public static ColumnKind Amount { get; } =
        new(
            TableSetting.AmountColumn,
            "amount",
            "amounts amt bid bids price offer cost cpc betrag gebot preis montant prix offre importe precio oferta monto",
            "value valuation rate",
            "unit per click weight max maximum offered in"
        );

    public static ColumnKind Quality { get; } =
        new(
            TableSetting.QualityColumn,
            "quality",
            "qual qs q qualität qualitaet qualité calidad",
            "",
            "score factor multiplier ad bidder"
        );

    /// <summary>How well a header names this column: 0 for not at all, and more for better.</summary>
    public int Fit(string header)
    {
        // A change of case may part words, as in "BidAmount", or mean nothing, as in "aMOUNT".
        return Math.Max(Fit(Words(header)), Fit(Words(header.ToLowerInvariant())));
    }

    private int Fit(string[] words)
    {
        bool AnyOf(string list) => words.Intersect(list.Split(' ')).Any();
        return words.Except($"{Name} {Synonyms} {Vague} {Qualifiers}".Split(' ')).Any() ? 0
            : words.Contains(Name) ? (words.Length == 1 ? 4 : 3)
            : AnyOf(Synonyms) ? 2
            : AnyOf(Vague) ? 1
            : 0;
    }

    /// <summary>The words of "BidAmount", "bid_amount" or "Bid amount (EUR)", without the unit.</summary>
    private static string[] Words(string header) =>
        [
            .. Word()
                .Matches(Bracketed().Replace(Table.Composed(header), " "))
                .Select(word => word.Value)
                .Where(word => !CurrencyCodes.IsUnmistakable(word))
                .Select(word => word.ToLowerInvariant()),
        ];

    [GeneratedRegex(@"\([^()]*\)|\[[^\[\]]*\]")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{Lo}+|\d+")]
    private static partial Regex Word();
}
