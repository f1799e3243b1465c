using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>A column that a table needs, and the headers that people give it.</summary>
/// <param name="Setting">How a user names it.</param>
/// <param name="Name">Its own header.</param>
internal sealed partial record ColumnKind(TableSetting Setting, string Name)
{
    /// <summary>The fit of a header that is just the column's name.</summary>
    public const int BestFit = 5;

    /// <summary>The fit of a word that may mean another column too.</summary>
    public const int VagueFit = 2;

    private const int LongestHeader = 200;
    private const string Labels = "id name identifier code key label title no nr number ref sku nom nombre de du del";
    private const string GoodWords = """
        good goods item items slot slots lot lots product products placement asset resource task job object article
        artikel produkt produit producto
        """;
    private const string BidderWords = """
        bidders buyer advertiser supplier vendor participant agent company customer client firm bieter enchérisseur
        acheteur licitador postor
        """;
    private const string RareBidderWords = """
        contractor tenderer offeror proposer firma unternehmen lieferant anbieter soumissionnaire fournisseur
        entreprise société proveedor oferente empresa licitante fornecedor offerente fornitore inschrijver wykonawca
        участник поставщик
        """;

    public static ColumnKind Id { get; } =
        new(TableSetting.IdColumn, "id")
        {
            Synonyms = new($"{GoodWords} sku identifier"),
            Vague = new("name code key label title bezeichnung nom nombre"),
            Qualifiers = new($"{Labels} ad"),
            ReportWords = new(
                """
                page pages url urls screen campaign campaigns ad ads adgroup adset creative keyword keywords query
                queries term terms site sites website domain app video content post event channel source medium
                country countries region city device audience
                seite seiten kampagne suchbegriff suchanfrage suchanfragen anzeigengruppe campagne requête requêtes
                terme mot página páginas pagina campaña campanha campagna término termo termine consulta consultas
                palabra zoekterm zoekwoord kampania strona кампания страница запрос ページ キャンペーン 検索語句 キーワード
                """
            ),
            ReportQualifiers = new(
                $"""
                {Labels} top search landing path location and class string group set unit line item customer session
                first user default primary category text full destination recherche clé búsqueda clave pesquisa di ricerca
                """
            ),
        };

    public static ColumnKind Weight { get; } =
        new(TableSetting.WeightColumn, "weight")
        {
            Synonyms = new(
                """
                weights wt w size clicks impressions views ctr quantity qty units volume hours capacity load gewicht
                poids peso größe menge
                """
            ),
            Vague = new("value"),
            Rare = new(
                """
                impr impressionen impresiones impressões impressioni vertoningen wyświetlenia показы klicks clics
                cliques clic klikken kliknięcia клики quantité cantidad quantidade quantità aantal ilość количество
                """
            ),
            Qualifiers = new(
                $"{GoodWords} expected estimated est avg average daily monthly per day month in kg g mg lb lbs mb gb h"
            ),
            ReportWords = new(
                "pageviews views sessions visits visitors users clicks impressions count aufrufe sitzungen"
            ),
            ReportQualifiers = new("page screen link url unique active total event ad"),
        };

    /// <summary>In a delivery report. A forecast is not it.</summary>
    public static ColumnKind Quantity { get; } =
        Weight with
        {
            Name = "quantity",
            Synonyms = new(
                "delivered deliveries delivery actual qty units clicks impressions views hours words volume menge"
            ),
            Vague = new("weight count"),
            Qualifiers = new("total number of no valid billable"),
        };

    public static ColumnKind Bidder { get; } =
        new(TableSetting.BidderColumn, "bidder")
        {
            Synonyms = new(BidderWords),
            Vague = new("name id user account who player nom nombre"),
            Rare = new(RareBidderWords),
            Qualifiers = new(Labels),
        };

    public static ColumnKind Amount { get; } =
        new(TableSetting.AmountColumn, "amount")
        {
            Synonyms = new(
                """
                amounts amt bid bids price offer cost cpc betrag gebot preis montant prix offre importe precio oferta
                monto
                """
            ),
            Vague = new("value valuation rate"),
            Rare = new("quote angebot preço valor prezzo importo offerta prijs bedrag cena kwota pris цена ставка"),
            Qualifiers = new("unit per click weight max maximum offered in"),
        };

    public static ColumnKind Quality { get; } =
        new(TableSetting.QualityColumn, "quality")
        {
            Synonyms = new("qual qs q qualität qualitaet qualité calidad"),
            Qualifiers = new("score factor multiplier ad bidder"),
        };

    // Not "cap" or "limit", which are as often a price or a sum of money.
    public static ColumnKind Capacity { get; } =
        new(TableSetting.CapacityColumn, "capacity")
        {
            Synonyms = new("capacities kapazität kapazitaet capacité capacidad capacidade capacità capaciteit"),
            Qualifiers = new("max maximum available bidder supplier in weight units hours words clicks"),
        };

    public static ColumnKind Bonus { get; } =
        new(TableSetting.BonusColumn, "bonus") { Qualifiers = new("bidder supplier quality per unit in") };

    /// <summary>It is found by its cells as much as by its header: see <see cref="CurrencyColumns"/>.</summary>
    public static ColumnKind Currency { get; } = new(TableSetting.CurrencyColumn, "currency");

    public static ColumnKind PersonId { get; } =
        new(TableSetting.IdColumn, "id")
        {
            Synonyms = new("identifier username login handle kennung kürzel identifiant identificador"),
            Vague = new("bidder bidders user account code"),
            Qualifiers = new($"{BidderWords} {RareBidderWords}"),
        };

    public static ColumnKind PersonName { get; } =
        new(TableSetting.NameColumn, "name")
        {
            Synonyms = new(
                "nom nombre nome naam nazwa namn navn bezeichnung firmenname название имя 会社名 公司名称 회사명"
            ),
            Vague = new($"bidder organisation organization business {BidderWords} {RareBidderWords}"),
            Qualifiers = new("full display legal of de du del la"),
        };

    public static ColumnKind Email { get; } =
        new(TableSetting.EmailColumn, "email")
        {
            Synonyms = new("mail emails mailadresse courriel correo почта"),
            Qualifiers = new($"e address adresse adres electrónico contact work primary bidder {BidderWords}"),
        };

    /// <summary>Words that mean it.</summary>
    private WordList Synonyms { get; init; } = new("");

    /// <summary>Words that mean it unless another header says so better.</summary>
    private WordList Vague { get; init; } = new("");

    /// <summary>Words that mean it when no other header does.</summary>
    private WordList Rare { get; init; } = new("");

    /// <summary>Words that may stand beside those without changing the meaning.</summary>
    private WordList Qualifiers { get; init; } = new("");

    /// <summary>What ad and analytics reports call it, as in "Search term". They count as little as rare words.</summary>
    private WordList ReportWords { get; init; } = new("");

    private WordList ReportQualifiers { get; init; } = new("");

    /// <summary>The words of "BidAmount", "bid_amount" or "Bid amount (EUR)", in lower case, less the unit.</summary>
    public static string[] Words(string header)
    {
        if (header.Length > LongestHeader)
        {
            return [];
        }

        var words = Word().Matches(Phrases.WithoutBrackets(Phrases.Composed(header)));
        return
        [
            .. words
                .Where((word, index) => !IsCurrency(word.Value, isLast: index == words.Count - 1))
                .Select(word => word.Value.ToLowerInvariant()),
        ];
    }

    /// <summary>How well a header names this column: 0 for not at all, and more for better.</summary>
    public int Fit(string header)
    {
        // A change of case may part words, as in "BidAmount", or mean nothing, as in "aMOUNT".
        return Math.Max(Fit(Words(header)), Fit(Words(header.ToLowerInvariant())));
    }

    /// <summary>Whether the word means this column, whatever else its header says.</summary>
    public bool IsMeantBy(string word) =>
        word == Name || Synonyms.Contains(word) || Vague.Contains(word) || Rare.Contains(word);

    /// <summary>Whether the header is one of a report's columns for this.</summary>
    public bool IsOfReport(string header) => IsOfReport(Words(header));

    private bool IsOfReport(string[] words) =>
        ReportWords.ContainsAny(words)
        && words.All(word => ReportWords.Contains(word) || ReportQualifiers.Contains(word));

    private static bool IsCurrency(string word, bool isLast)
    {
        if (CurrencyCodes.Contains(word))
        {
            return isLast || CurrencyCodes.IsUnmistakable(word);
        }

        return Tables.Currency.Parse(word) is not null;
    }

    private int Fit(string[] words) => Math.Max(FitOfOwnWords(words), IsOfReport(words) ? 1 : 0);

    private int FitOfOwnWords(string[] words)
    {
        if (words.Length == 0 || !words.All(word => IsMeantBy(word) || Qualifiers.Contains(word)))
        {
            return 0;
        }

        if (Rare.ContainsAny(words))
        {
            return 1;
        }

        if (words.Contains(Name))
        {
            return words.Length == 1 ? BestFit : 4;
        }

        if (Synonyms.ContainsAny(words))
        {
            return 3;
        }

        return Vague.ContainsAny(words) ? VagueFit : 0;
    }

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{Lo}+|\d+")]
    private static partial Regex Word();
}
