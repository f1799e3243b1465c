using System.Buffers;

namespace AuctionPlatform.Tables;

public static class CsvText
{
    // A spreadsheet in another locale parts cells at semicolons or tabs.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>The rows, with no line break after the last.</summary>
    public static string Of(IEnumerable<string?[]> rows) => string.Join(Environment.NewLine, rows.Select(row => string.Join(',', row.Select(Quoted))));

    /// <summary>A user's text, behind an apostrophe if a spreadsheet would take it for a formula.</summary>
    public static string Inert(string text) =>
        text is ['\t' or '\r' or '\n', ..] || text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..] ? $"'{text}" : text;

    private static string? Quoted(string? cell) => cell.AsSpan().ContainsAny(NeedQuotes) ? $"\"{cell!.Replace("\"", "\"\"")}\"" : cell;
}
