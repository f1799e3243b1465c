using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>A currency as someone wrote it: a code, a sign or a name. A sign such as $ stands for several.</summary>
internal sealed partial class Currency
{
    private const string Dollars =
        "USD ARS AUD BBD BMD BND BRL BSD BZD CAD CLP COP CUC CUP CVE DOP FJD GYD HKD JMD KYD LRD MOP MXN NAD NIO NZD "
        + "SBD SGD SRD TOP TTD TWD UYU WST XCD ZWL";
    private const string Pounds = "GBP EGP FKP GIP LBP SHP SSP SYP";
    private const string Rupees = "INR LKR MUR NPR PKR SCR";

    // Each line has the spellings, and the codes that they may mean, the likeliest first.
    private static readonly Dictionary<string, string[]> CodesBySpelling = Index(
        ("$ dollar dollars", Dollars),
        ("US$ $US U$S U$ US_$ US_dollar US_dollars U.S._dollar U.S._dollars United_States_dollar", "USD"),
        ("€ euro euros евро", "EUR"),
        ("£", Pounds),
        ("GB£ sterling pound_sterling pounds_sterling British_pound British_pounds", "GBP"),
        ("¥", "JPY CNY"),
        ("円 yen JP¥ Japanese_yen", "JPY"),
        ("元", "CNY TWD"),
        ("RMB CN¥ yuan renminbi", "CNY"),
        ("₩ 원", "KRW KPW"),
        ("₹ Indian_rupee Indian_rupees", "INR"),
        ("Rs ₨ rupee rupees", Rupees),
        ("kr", "SEK DKK ISK NOK"),
        ("Fr", "CHF BIF CDF DJF GNF KMF RWF XAF XOF XPF"),
        ("SFr Swiss_franc Swiss_francs Franken", "CHF"),
        ("CFA FCFA F_CFA", "XOF XAF"),
        ("C$", "CAD NIO"),
        ("CA$ CAN$ CDN$ $CA Canadian_dollar Canadian_dollars", "CAD"),
        ("A$ AU$ Australian_dollar Australian_dollars", "AUD"),
        ("NZ$", "NZD"),
        ("HK$", "HKD"),
        ("S$ SG$", "SGD"),
        ("NT$", "TWD"),
        ("MX$ MEX$", "MXN"),
        ("R$ reais", "BRL"),
        ("zł zloty złoty", "PLN"),
        ("Kč", "CZK"),
        ("Ft", "HUF"),
        ("lei", "RON MDL"),
        ("лв", "BGN"),
        ("₽ руб", "RUB BYN"),
        ("₴ грн", "UAH"),
        ("₺ TL", "TRY"),
        ("₪", "ILS"),
        ("₦ naira", "NGN"),
        ("₫ đ", "VND"),
        ("₱", "PHP"),
        ("฿", "THB"),
        ("৳ Tk taka Bangladeshi_taka", "BDT"),
        ("Rp", "IDR"),
        ("RM", "MYR"),
        ("KSh", "KES")
    );

    // In a header these are more often feet, an abbreviation or part of a word.
    private static readonly WordList OnlyBesideNumbers = new("Ft Fr TL RM Rp CFA đ 元 원 sterling");

    private readonly string[] _codes;

    private Currency(string written, params string[] codes)
    {
        Written = written;
        _codes = codes;
    }

    public string Written { get; }

    /// <summary>The code that it most likely means. Within one column, these must be equal.</summary>
    public string Likeliest => _codes[0];

    /// <summary>The currency that the whole text names, if it is a known one.</summary>
    public static Currency? Parse(string text)
    {
        var word = text.Trim().TrimEnd('.');
        if (CodesBySpelling.TryGetValue(word, out var codes))
        {
            return new Currency(word, codes);
        }

        var capitals = word.ToUpperInvariant();
        if (CurrencyCodes.Contains(word))
        {
            return new Currency(capitals, capitals);
        }

        if (capitals is [.. var code, '$' or '€' or '£'] && CurrencyCodes.Contains(code))
        {
            return new Currency(code, code);
        }

        return OtherSign().IsMatch(word) ? new Currency(word, word) : null;
    }

    /// <summary>
    /// A text that is meant as a currency, such as a round's label. One that is unknown is like only itself.
    /// </summary>
    public static Currency OfLabel(string label) =>
        Parse(label) ?? NamedIn(label) ?? new Currency(label.Trim(), label.Trim().ToUpperInvariant());

    /// <summary>The currency in a header such as "Bid (EUR)", "Price in €" or "amount_usd".</summary>
    public static Currency? NamedIn(string header)
    {
        var named = WordOrSign()
            .Matches(header)
            .Where(word => MeansCurrency(word, header))
            .Select(word => Parse(word.Value))
            .OfType<Currency>();

        return Narrowest(named);
    }

    /// <summary>The first of those that leave least open: of $ and CAD, the code.</summary>
    public static Currency? Narrowest(IEnumerable<Currency> currencies) =>
        currencies.MinBy(currency => currency._codes.Length);

    /// <summary>Whether both can be one currency, as $ and CAD can.</summary>
    public bool AgreesWith(Currency other) => _codes.Intersect(other._codes).Any();

    /// <summary>The codes, signs and names that may mean it.</summary>
    public IEnumerable<string> Spellings() =>
        [
            Written,
            .. _codes,
            .. CodesBySpelling.Where(known => known.Value.Intersect(_codes).Any()).Select(known => known.Key),
        ];

    public override string ToString() =>
        Written == Likeliest || _codes.Length > 1 ? Written : $"{Written} ({Likeliest})";

    private static bool MeansCurrency(Match word, string header)
    {
        var before = header.AsSpan(0, word.Index).TrimEnd();
        var after = header.AsSpan(word.Index + word.Length).TrimStart();
        var isBracketed = before is [.., '(' or '['] && after is [')' or ']', ..];
        var standsOut = header.Any(char.IsLower) || before.EndsWith(" IN", StringComparison.Ordinal);
        var endsPhrase = after is [] or [')' or ']', ..] && standsOut;
        if (CurrencyCodes.Contains(word.Value))
        {
            var isSetOff = (isBracketed || endsPhrase) && !word.Value.Any(char.IsLower);
            return isSetOff || CurrencyCodes.IsUnmistakable(word.Value);
        }

        return !OnlyBesideNumbers.Contains(word.Value);
    }

    private static Dictionary<string, string[]> Index(params (string Spellings, string Codes)[] lines)
    {
        var index = new Dictionary<string, string[]>(StringComparer.OrdinalIgnoreCase);
        foreach (var (spellings, codes) in lines)
        {
            foreach (var spelling in new WordList(spellings).All)
            {
                index.Add(spelling, codes.Split(' '));
            }
        }

        return index;
    }

    // Cents change the value, so they are no currency to drop.
    [GeneratedRegex(@"\A[A-Z]{0,3}[\p{Sc}-[¢￠]]\z")]
    private static partial Regex OtherSign();

    [GeneratedRegex(
        @"US \$|U\.?S\.? [Dd]ollars?|((?<!\p{L})[A-Z]{1,3})?\p{Sc}|\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{Lo}+"
    )]
    private static partial Regex WordOrSign();
}
