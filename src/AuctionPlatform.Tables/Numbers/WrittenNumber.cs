using System.Text;
using System.Text.RegularExpressions;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>
/// A number as a person wrote it, with what it means under each decimal mark. At least one meaning is there.
/// </summary>
internal readonly partial record struct WrittenNumber(Exact? WithPoint, Exact? WithComma)
{
    private const int LongestText = 200;
    private const string Fraction = @"(?<fraction>[0-9]*))?(?<exponent>[eE][+-]?[0-9]+)?\z";

    public Currency? Currency { get; private init; }

    public bool IsPercentage { get; private init; }

    /// <summary>A mark such as * pointed to a footnote.</summary>
    public bool HasFootnote { get; private init; }

    public bool IsAmbiguous => WithPoint is not null && WithComma is not null && WithPoint != WithComma;

    /// <summary>The mark that this number can only have been written with.</summary>
    public DecimalMark? Shows =>
        (WithPoint, WithComma) switch
        {
            (_, null) => DecimalMark.Point,
            (null, _) => DecimalMark.Comma,
            _ => null,
        };

    public static WrittenNumber? Parse(Cell cell)
    {
        if (cell.IsStoredNumber && Exact.TryParse(cell.Text, out var stored))
        {
            return new WrittenNumber(stored, stored) { Currency = cell.FormattedAs };
        }

        return Parse(cell.Text);
    }

    public static WrittenNumber? Parse(string text)
    {
        // The common cases, worth a short cut in a million rows.
        if (!text.Contains('.') && Exact.TryParse(text, out var whole))
        {
            return new WrittenNumber(whole, whole);
        }

        if (PlainFraction().IsMatch(text) && Exact.TryParse(text, out var fraction))
        {
            return new WrittenNumber(fraction, null);
        }

        if (text.Length > LongestText)
        {
            return null;
        }

        var folded = Folded(text).Trim();
        var bare = FootnoteMark().Replace(folded, "");
        if (ParseDressed(bare) is not { } number)
        {
            return null;
        }

        return number with
        {
            HasFootnote = bare.Length < folded.Length,
        };
    }

    public Exact Under(DecimalMark mark)
    {
        var meaning = mark == DecimalMark.Point ? WithPoint ?? WithComma : WithComma ?? WithPoint;
        return meaning.GetValueOrDefault();
    }

    /// <summary>Reads digits that may have a sign, thousands separators, and a currency or % on either side.</summary>
    private static WrittenNumber? ParseDressed(string text)
    {
        var parts = Parts().Match(text);
        if (!parts.Success || !TryReadCurrency(parts.Groups["currency"].Captures, out var currency))
        {
            return null;
        }

        var isPercentage = parts.Groups["percent"].Success;
        if (isPercentage && currency is not null)
        {
            return null;
        }

        Exact factor = isPercentage ? 0.01m : 1m;
        if (parts.Groups["minus"].Success)
        {
            factor = -factor;
        }

        var digits = parts.Groups["digits"].Value;
        var withPoint = Read(digits, PointStyle()) * factor;
        var withComma = Read(digits, CommaStyle()) * factor;
        if (withPoint is null && withComma is null)
        {
            return null;
        }

        return new WrittenNumber(withPoint, withComma) { Currency = currency, IsPercentage = isPercentage };
    }

    /// <summary>A word that is no currency, such as "k", may change the value.</summary>
    private static bool TryReadCurrency(CaptureCollection words, out Currency? currency)
    {
        currency = null;
        foreach (Capture word in words)
        {
            var named = Currency.Parse(word.Value);
            if (named is null || currency?.AgreesWith(named) == false)
            {
                return false;
            }

            currency = Currency.Narrowest([named, currency ?? named]);
        }

        return true;
    }

    /// <summary>Folds the variants of a character into one. Unicode's own folding would turn 10² into 102.</summary>
    private static string Folded(string text) => Ascii.IsValid(text) ? text : string.Concat(text.Select(Folded));

    private static char Folded(char character) =>
        character switch
        {
            >= '！' and <= '～' => (char)(character - '！' + '!'),
            '−' or '–' or '—' => '-',
            '’' => '\'',
            '￥' => '¥',

            // Marks of direction, which spreadsheets put around numbers in Arabic and Hebrew.
            '\u200E' or '\u200F' or '\u061C' => ' ',
            _ when char.IsWhiteSpace(character) => ' ',
            _ => character,
        };

    private static Exact? Read(string digits, Regex style)
    {
        var match = style.Match(digits);
        if (!match.Success)
        {
            return null;
        }

        var grouped = match.Groups["whole"].Value;
        var whole = string.Concat(grouped.Where(char.IsAsciiDigit));
        var exponent = match.Groups["exponent"].Value;

        // Nobody groups thousands before an exponent, so 1,234E+05 has one meaning.
        if (exponent.Length > 0 && whole != grouped)
        {
            return null;
        }

        return Exact.TryParse($"{whole}.{match.Groups["fraction"].Value}{exponent}", out var value)
            ? value
            : (Exact?)null;
    }

    // A point that cannot be between thousands.
    [GeneratedRegex(@"\A(0\.[0-9]+|[0-9]+\.([0-9]{1,2}|[0-9]{4,}))\z")]
    private static partial Regex PlainFraction();

    // A raised digit may be a power, as in 10², except after cents or a space.
    [GeneratedRegex(
        """
            \A [*†‡]+ \ *
            | \ * [*†‡]+ \z
            | (?<=[0-9\p{L}\p{Sc}]) (?<=[0-9].*) \ * ( \([1-9a-z]\) | \[[1-9a-z]\] ) \z
            | (?<=[.,][0-9]{2}|\ ) [¹²³⁴-⁹] \z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex FootnoteMark();

    // Accountants bracket a negative number. A whole sum may end in ",-" or "/-".
    [GeneratedRegex(
        """
            \A (?<minus>[(-])? \+? \ *
            ( (?<currency>US\ \$) | (?<currency>[A-Z]{3})\ (?<currency>\p{Sc})
              | (?<currency>[\p{L}\p{Sc}]+ (?<=\p{Sc}) | \p{L}+\.? ) | (?<percent>%) )?
            \ * (?<minus>[(-])?
            (?<digits>[.,]? [0-9] ([0-9.,'\ ]*[0-9])? [.,]? ([eE][+-]?[0-9]+)?) ( (?<=[.,])--? | /[-=] )?
            \ * ( (?<currency>[\p{L}\p{Sc}]+\.?) | (?<percent>%) )? (?(minus)\)?) \z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Parts();

    // Groups of three, or in India groups of two before the last.
    [GeneratedRegex(
        @"\A(?<whole>[0-9]*|[1-9][0-9]{0,2}((,[0-9]{3})+|([ '][0-9]{3})+)|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\."
            + Fraction
    )]
    private static partial Regex PointStyle();

    [GeneratedRegex(@"\A(?<whole>[0-9]*|[1-9][0-9]{0,2}((\.[0-9]{3})+|([ '][0-9]{3})+))(," + Fraction)]
    private static partial Regex CommaStyle();
}
