using System.Text;

namespace AuctionPlatform.Cli;

/// <summary>Aligned columns, one line for each row so that grep works on them. Every cell is made harmless.</summary>
/// <param name="headers">A header that starts with <c>&gt;</c> aligns its column to the right.</param>
internal sealed class TextTable(params string[] headers)
{
    private const string Gap = "  ";

    private readonly List<string[]> _rows = [];

    public static string Of<T>(string[] headers, IEnumerable<T> items, Func<T, string?[]> cells)
    {
        var table = new TextTable(headers);
        foreach (var item in items)
        {
            table.Add(cells(item));
        }

        return table.ToString();
    }

    public void Add(params string?[] cells) =>
        _rows.Add(Array.ConvertAll(cells, cell => TerminalText.Harmless(cell ?? "")));

    /// <summary>The table, with no line break at its end.</summary>
    public override string ToString()
    {
        var titles = Array.ConvertAll(headers, header => header.TrimStart('>'));
        int[] widths =
        [
            .. titles.Select((_, column) => _rows.Append(titles).Max(row => TerminalText.Width(row[column]))),
        ];
        var rule = Array.ConvertAll(titles, title => new string('-', title.Length));
        var text = new StringBuilder();
        foreach (var row in _rows.Prepend(rule).Prepend(titles))
        {
            if (text.Length > 0)
            {
                text.AppendLine();
            }

            AppendRow(text, row, widths);
        }

        return text.ToString();
    }

    private void AppendRow(StringBuilder text, string[] row, int[] widths)
    {
        var last = Array.FindLastIndex(row, cell => cell.Length > 0);
        for (var column = 0; column <= last; column++)
        {
            var padding = widths[column] - TerminalText.Width(row[column]);
            var (before, after) = headers[column].StartsWith('>') ? (padding, 0) : (0, padding);
            text.Append(' ', before).Append(row[column]);
            if (column < last)
            {
                text.Append(' ', after).Append(Gap);
            }
        }
    }
}
