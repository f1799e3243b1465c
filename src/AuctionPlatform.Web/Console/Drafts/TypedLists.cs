using System.Text.RegularExpressions;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Web.WebConsole.Drafts;

/// <summary>Turns lists as people type them into tables. A text that is a table already stays as it is.</summary>
internal static partial class TypedLists
{
    /// <summary>Gives "Front banner 900" the separator that it lacks.</summary>
    public static string Goods(string text, char separator)
    {
        var lines = text.Trim().ReplaceLineEndings("\n").Split('\n');

        // Without a separator in the first line, a comma further down is part of a number.
        var hasSeparator = lines[0].Contains(separator);
        if (!hasSeparator && !NameAndNumber().IsMatch(lines[0]))
        {
            return text;
        }

        // A table may have titles and page numbers, which end in a number too.
        if (hasSeparator && (lines[0].Split(separator) is not [_, var weight] || weight.Any(char.IsLetter)))
        {
            return text;
        }

        var used = hasSeparator || !text.Contains(',') ? separator : ';';
        string Parted(string line) =>
            line.Contains(used) ? line : NameAndNumber().Replace(line, $"${{name}}{used} ${{number}}");
        var parted = Array.ConvertAll(lines, Parted);
        return parted.SequenceEqual(lines) ? text : string.Join('\n', parted);
    }

    /// <summary>Whether a name may have lost the thousands of its weight to it, as in "Front 1 200".</summary>
    public static bool MayHaveSplitNumber(string text) => SpacedThousands().IsMatch(text);

    /// <summary>Gives headings to ids on one line or many, and to lines of an id and a quality.</summary>
    public static string Roster(string text)
    {
        var lines = text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var rows = Array.ConvertAll(lines, line => Gap().Split(line).Where(cell => cell.Length > 0).ToArray());
        var isHeaded =
            lines.Length > 1 && rows[0].Length > 1 && AuctionTables.NamesBidders(lines[0].Split([',', ';', '\t']));
        if (isHeaded || lines[0].Equals("bidder", StringComparison.OrdinalIgnoreCase))
        {
            return text;
        }

        if (rows.Any(IsIdAndQuality) && rows.All(row => row.Length == 1 || IsIdAndQuality(row)))
        {
            return string.Join('\n', rows.Select(row => string.Join(", ", row)).Prepend("bidder, quality"));
        }

        var ids = rows.SelectMany(row => row).ToList();
        var isList = ids.TrueForAll(id => Ids.IsValid(id));
        var isOneColumn = lines[0].AsSpan().IndexOfAny(",;\t") < 0;
        if (isOneColumn && lines.Length > 1)
        {
            return $"bidder\n{text}";
        }

        return isList || isOneColumn ? string.Join('\n', ids.Prepend("bidder")) : text;
    }

    // Ids may be numbers too, but then all are.
    private static bool IsIdAndQuality(string[] row) =>
        row is [var id, var quality] && !Number().IsMatch(id) && Number().IsMatch(quality);

    [GeneratedRegex(@"\A(?<name>.*\S)\s+(?<number>[0-9][0-9.,']*%?)\s*\z")]
    private static partial Regex NameAndNumber();

    [GeneratedRegex(@"\s[0-9]{1,3} [0-9]{3}\s*$", RegexOptions.Multiline)]
    private static partial Regex SpacedThousands();

    [GeneratedRegex(@"[,;\s]+")]
    private static partial Regex Gap();

    [GeneratedRegex(@"\A[0-9.]+\z")]
    private static partial Regex Number();
}
