using System.Text;
using System.Text.RegularExpressions;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>A number as a person wrote it, with what it means under each decimal mark. At least one meaning is there.</summary>
/// <param name="Unit">A currency, <c>%</c>, or empty.</param>
internal readonly partial record struct WrittenNumber(Exact? WithPoint, Exact? WithComma, string Unit = "")
{
    private const int LongestText = 200;
    private const string Exponent = @"(?<exponent>[eE][+-]?[0-9]+)?\z";

    private static readonly HashSet<string> CurrencyCodes =
    [
        .. (
            "USD EUR GBP JPY CHF CNY RMB CAD AUD NZD INR KRW SEK NOK DKK ISK PLN CZK HUF RON BGN RUB UAH TRY BRL MXN ARS CLP COP ZAR NGN KES EGP "
            + "ILS AED SAR SGD HKD TWD THB IDR MYR PHP VND PKR"
        ).Split(' '),
    ];

    private static readonly HashSet<string> CurrencyWords = new(
        "kr zł Kč Ft Fr Rs Rp lei руб грн 円 元 원".Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    public bool IsAmbiguous => WithPoint is { } point && WithComma is { } comma && point != comma;

    /// <summary>The mark that this number can only have been written with.</summary>
    public DecimalMark? Shows =>
        WithComma is null ? DecimalMark.Point
        : WithPoint is null ? DecimalMark.Comma
        : null;

    public static bool IsCurrencyCode(string word) => CurrencyCodes.Contains(word);

    public static WrittenNumber? Parse(Cell cell)
    {
        if ((cell.IsStoredNumber || !cell.Text.Contains('.')) && Exact.TryParse(cell.Text, out var plain))
        {
            return new WrittenNumber(plain, plain);
        }

        if (PlainFraction().IsMatch(cell.Text) && Exact.TryParse(cell.Text, out plain))
        {
            return new WrittenNumber(plain, null);
        }

        if (
            cell.Text.Length > LongestText
            || Parts().Match(Plain(cell.Text)) is not { Success: true } parts
            || UnitOf(parts) is not { } unit
        )
        {
            return null;
        }

        var digits = parts.Groups["digits"].Value;
        var factor = (Exact)(parts.Groups["minus"].Success ? -1 : 1) * (unit == "%" ? 0.01m : 1m);
        var number = new WrittenNumber(Read(digits, PointStyle()) * factor, Read(digits, CommaStyle()) * factor, unit);
        return number is { WithPoint: null, WithComma: null } ? null : number;
    }

    public Exact Under(DecimalMark mark) =>
        (mark == DecimalMark.Point ? WithPoint ?? WithComma : WithComma ?? WithPoint).GetValueOrDefault();

    /// <summary>Folds the variants of a character into one. Unicode's own folding would also turn 10² into 102.</summary>
    private static string Plain(string text) =>
        Ascii.IsValid(text)
            ? text
            : string.Concat(
                text.Select(c =>
                    c switch
                    {
                        >= '！' and <= '～' => (char)(c - '！' + '!'),
                        '−' => '-',
                        '’' => '\'',
                        '￥' => '¥',
                        _ => char.IsWhiteSpace(c) ? ' ' : c,
                    }
                )
            );

    private static string? UnitOf(Match parts) =>
        parts.Groups["unit"].Captures switch
        {
            [] => "",
            [var only] => Canonical(only.Value),
            [var before, var after] when before.Value == "$" || Canonical(before.Value) == Canonical(after.Value) =>
                after.Value == "%" ? null : Canonical(after.Value),
            _ => null,
        };

    // Cents, "k" and "m" change the value, so they are no unit to drop.
    private static string? Canonical(string unit) =>
        unit.TrimEnd('.') switch
        {
            "%" => "%",
            "$" or "US$" => "USD",
            "€" => "EUR",
            "£" => "GBP",
            var code when IsCurrencyCode(code.ToUpperInvariant()) => code.ToUpperInvariant(),
            var other => CurrencyWords.Contains(other) || CurrencySign().IsMatch(other) ? other : null,
        };

    private static Exact? Read(string digits, Regex style)
    {
        var parts = style.Match(digits).Groups;
        var (whole, exponent) = (string.Concat(parts["whole"].Value.Where(char.IsAsciiDigit)), parts["exponent"].Value);

        // Nobody groups thousands before an exponent, so 1,234E+05 has one meaning.
        var fits = parts[0].Success && (exponent is "" || whole == parts["whole"].Value);
        return fits && Exact.TryParse($"{whole}.{parts["rest"].Value}{exponent}", out var value) ? value : (Exact?)null;
    }

    // The common case, worth a short cut in a million rows: a point that cannot be between thousands.
    [GeneratedRegex(@"\A(0\.[0-9]+|[0-9]+\.([0-9]{1,2}|[0-9]{4,}))\z")]
    private static partial Regex PlainFraction();

    // Accountants bracket a negative number.
    [GeneratedRegex(
        """
            \A (?<minus>[(-])? \+? \ * (?<unit>[\p{L}\p{Sc}]+ (?<=\p{Sc}) | \p{L}+\.? )? \ * (?<minus>[(-])?
            (?<digits>[.,]? [0-9] ([0-9.,'\ ]*[0-9])? [.,]? ([eE][+-]?[0-9]+)?)
            \ * (?<unit>[\p{L}\p{Sc}]+\.? | %)? (?(minus)\)?) \z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Parts();

    // Groups of three, or in India groups of two before the last.
    [GeneratedRegex(
        @"\A(?<whole>[0-9]*|[1-9][0-9]{0,2}((,[0-9]{3})+|([ '][0-9]{3})+)|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.(?<rest>[0-9]*))?"
            + Exponent
    )]
    private static partial Regex PointStyle();

    [GeneratedRegex(@"\A(?<whole>[0-9]*|[1-9][0-9]{0,2}((\.[0-9]{3})+|([ '][0-9]{3})+))(,(?<rest>[0-9]*))?" + Exponent)]
    private static partial Regex CommaStyle();

    [GeneratedRegex(@"\A[A-Z]{0,3}[\p{Sc}-[¢￠]]\z")]
    private static partial Regex CurrencySign();
}
