using System.Buffers;
using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

public static partial class CsvText
{
    // A spreadsheet in another locale parts cells at semicolons or tabs.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>The rows, with no line break after the last.</summary>
    public static string Of(IEnumerable<string?[]> rows) =>
        string.Join(Environment.NewLine, rows.Select(row => string.Join(',', row.Select(Quoted))));

    /// <summary>
    /// A user's text, behind an apostrophe if a spreadsheet would take it for a formula, or change it into a value.
    /// One that parts cells at semicolons or tabs ignores our quotes, so what would start a cell there gets one too.
    /// </summary>
    public static string Inert(string text)
    {
        var guarded = BeforeInnerFormula().Replace(text, "$0'");
        return IsLikeFormula(text) || LikeValue().IsMatch(text) ? $"'{guarded}" : guarded;
    }

    private static bool IsLikeFormula(string text) =>
        text is ['\t' or '\r' or '\n', ..]
        || text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..];

    private static string? Quoted(string? cell) =>
        cell.AsSpan().ContainsAny(NeedQuotes) ? $"\"{cell!.Replace("\"", "\"\"")}\"" : cell;

    [GeneratedRegex("""[;\t\r\n](?=(?>(?:[^\S\t\r\n]|")*)[=+\-@＝＋－＠])""")]
    private static partial Regex BeforeInnerFormula();

    // Numbers, dates, times and truth values. A plain whole number of up to 11 digits is shown as it was written,
    // and passes.
    [GeneratedRegex(
        @"\A(?!(0|[1-9][0-9]{0,10})\z)\s*(true|false|[(\p{Sc}.,]*[0-9][0-9.,:/%)\s-]*(e[+-]?[0-9]+|[ap]m)?)\s*\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex LikeValue();
}
