using System.Text.RegularExpressions;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>
/// The rows below a header, less those that are no part of any table: comments and the breaks of pages.
/// </summary>
internal static partial class TableBody
{
    // Room past the limit for totals and footnotes, which are told only once all rows are in.
    private const int RowsBesideData = 100;

    /// <param name="contents">What the rows are, in the plural.</param>
    /// <param name="isPassedOver">Further rows that do not count.</param>
    public static List<Row> Read(Header header, IEnumerable<Row> below, string contents, Func<Row, bool> isPassedOver)
    {
        var skipped = new RowRanges(header.Options);
        var titles = header.RowsAbove.Where(IsLineOfText).Select(row => row.Text).ToHashSet();
        var rows = new List<Row>();
        foreach (var row in below)
        {
            if (row.HasBrokenQuote)
            {
                throw header.Sheet.Fault(
                    row,
                    "a quotation mark opens a field and does not close it at the field's end."
                );
            }

            if (skipped.Contains(row.Number) || IsComment(header.Sheet, row) || IsPageBreak(row, titles))
            {
                continue;
            }

            if (!isPassedOver(row))
            {
                rows.Add(row);
                RequireWithinLimit(header, contents, rows.Count - RowsBesideData);
            }
        }

        return rows;
    }

    public static void RequireWithinLimit(Header header, string contents, int count)
    {
        var limit = header.Options.MaxRows;
        if (count > limit)
        {
            var sentence = FormattableString.Invariant(
                $"{header.Sheet.Name} is past the limit of {limit:N0} {contents}."
            );
            throw new InvalidAuctionException(sentence) { PastLimit = true };
        }
    }

    /// <summary>An unquoted 1,234 falls into two cells, and would read as 1.</summary>
    public static void RequireAligned(Header header, List<Row> rows, int numberColumn)
    {
        if (header.Sheet.Separator is not { } separator || rows.Count == 0)
        {
            return;
        }

        var width = header.Row.Cells.Length;
        if (separator == SpacedText.Separator)
        {
            RequireEveryCell(header, rows, width);
            return;
        }

        var usualWidth = Math.Max(width, rows.Min(row => row.Cells.Length));
        foreach (var row in rows.Where(row => row.Cells.Length > width))
        {
            // Some reports label their total in a cell past the last column.
            var spills = row.Cells[width..].Any(cell => !cell.IsBlank && TotalLabels.KindOf(cell) < TotalLabel.Word);
            var splitsNumber = separator == ',' && row[numberColumn + 1].Text is [>= '0' and <= '9', ..];
            if (spills || (splitsNumber && row.Cells.Length > usualWidth && row.Cells[^1].IsBlank))
            {
                throw header.Sheet.Fault(
                    row,
                    $"there are {row.Cells.Length} cells, but the header has {width}. "
                        + $"Put a name or number that holds '{separator}' in double quotes."
                );
            }
        }
    }

    /// <summary>Where spaces part the columns, a cell too many or too few moves all those after it.</summary>
    private static void RequireEveryCell(Header header, List<Row> rows, int width)
    {
        if (rows.Find(row => row.Cells.Length != width) is { } row)
        {
            throw header.Sheet.Fault(
                row,
                $"spaces part the columns, and this row has {row.Cells.Length} where the table has {width}. "
                    + "Put a name that holds a space in double quotes, or part the columns with commas."
            );
        }
    }

    public static bool IsComment(Sheet sheet, Row row) =>
        !sheet.IsWorksheet && row.Cells is [{ Text: ['#', ' ', ..] or "#" or "```" }];

    private static bool IsLineOfText(Row row) => row.FilledCount == 1 && row.Text.Contains(' ');

    /// <summary>A printed table repeats its titles on each page.</summary>
    private static bool IsPageBreak(Row row, HashSet<string> titles) =>
        IsLineOfText(row) && (titles.Contains(row.Text) || PageNumber().IsMatch(row.Text));

    [GeneratedRegex(@"\A(page|seite|página|pagina) \d+ ?(of|von|sur|de|di|van|/) ?\d+\z", RegexOptions.IgnoreCase)]
    private static partial Regex PageNumber();
}
