using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>Columns that only spaces part, as in logs, traces and what programs print.</summary>
internal static partial class SpacedText
{
    public const char Separator = ' ';

    /// <summary>
    /// Null if the text has another separator. Where columns are lined up, a cell may hold single spaces.
    /// </summary>
    public static Sheet? Reading(string name, string text)
    {
        var top = Lines(text).Where(line => !IsComment(line.Text)).Take(HeaderSearch.SearchedRows).ToList();
        if (top.Exists(line => OtherSeparator().IsMatch(line.Text)))
        {
            return null;
        }

        var cell = HaveOneWidth(top, Word()) || !HaveOneWidth(top, AlignedCell()) ? Word() : AlignedCell();
        return new Sheet(name, Separator, Rows(text, cell));
    }

    private static bool HaveOneWidth(List<(int Number, string Text)> lines, Regex cell) =>
        lines.Select(line => cell.Count(line.Text)).Distinct().ToList() is [> 1];

    private static IEnumerable<Row> Rows(string text, Regex cell)
    {
        Row? lastComment = null;
        var isFirst = true;
        foreach (var (number, line) in Lines(text))
        {
            if (IsComment(line))
            {
                lastComment = RowOf(number, line.TrimStart(';', '#', '%'), Word());
                continue;
            }

            var row = RowOf(number, line, cell);
            if (isFirst && lastComment is not null && Heads(lastComment, row))
            {
                yield return lastComment;
            }

            isFirst = false;
            yield return row;
        }
    }

    /// <summary>A trace names its columns in the comment above its first row.</summary>
    private static bool Heads(Row comment, Row first) =>
        first.HoldsValue && !comment.HoldsValue && comment.Cells.Length == first.Cells.Length;

    private static Row RowOf(int number, string line, Regex cell) =>
        new(number, [.. cell.Matches(line).Select(match => Cell.OfText(match.Groups["text"].Value))]);

    /// <summary>Without blank lines, and the rule of dashes below a header.</summary>
    private static IEnumerable<(int Number, string Text)> Lines(string text)
    {
        using var reader = new StringReader(text);
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            if (line.AsSpan().Trim().ContainsAnyExcept(" -="))
            {
                yield return (number, line.Trim());
            }
        }
    }

    private static bool IsComment(string line) => line is ";" or "#" or "%" or [';' or '#' or '%', ' ', ..];

    // A comma between digits may be part of a number.
    [GeneratedRegex(@"[\t;|]|(?<![0-9]),|,(?![0-9])")]
    private static partial Regex OtherSeparator();

    [GeneratedRegex("\"(?<text>[^\"]*)\"|(?<text>[^ ]+)")]
    private static partial Regex Word();

    [GeneratedRegex("\"(?<text>[^\"]*)\"|(?<text>[^ ]+( [^ ]+)*)")]
    private static partial Regex AlignedCell();
}
