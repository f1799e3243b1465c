using System.Text.RegularExpressions;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Tells a table's data from what people put around it: comments, units, repeated headers, footnotes and totals.</summary>
internal sealed partial class DataRows(Header header, int nameColumn, int numberColumn)
{
    // Room past the limit for totals and footnotes, which are told only once all rows are in.
    private const int RowsBelowData = 100;

    private Sheet Sheet => header.Sheet;

    public List<Row> Read(int limit)
    {
        var rows = new List<Row>();
        foreach (var row in Sheet.Rows.Where(row => row.Number > header.Row.Number))
        {
            if (row.HasBrokenQuote)
            {
                throw Sheet.Fault(row, "a quotation mark opens a field and does not close it at the field's end.");
            }

            if (!IsDecoration(row, isFirst: rows.Count == 0))
            {
                rows.Add(row);
            }

            if (rows.Count > limit + RowsBelowData)
            {
                throw PastLimit(limit);
            }
        }

        DropFootnotes(rows);
        RequireAligned(rows);
        DropTotals(rows);
        return rows.Count <= limit ? rows : throw PastLimit(limit);
    }

    private InvalidAuctionException PastLimit(int limit) =>
        new(FormattableString.Invariant($"{Sheet.Name} is past the limit of {limit:N0} {header.Options.Contents}."))
        {
            PastLimit = true,
        };

    private bool IsDecoration(Row row, bool isFirst)
    {
        var (name, number) = (row[nameColumn], row[numberColumn]);
        var isComment = Sheet.Separator is not null && row.Cells is [{ Text: ['#', ' ', ..] or "#" or "```" }];
        var isUnits = isFirst && name.IsBlank && !number.Text.Any(char.IsDigit);
        var isHeader = name == header.Row[nameColumn] && number == header.Row[numberColumn];

        // In a text file, a row that is too short may have lost its separators rather than its data.
        var isSideNote =
            name.IsBlank
            && number.IsBlank
            && (Sheet.Separator is null || row.Cells.Length > Math.Max(nameColumn, numberColumn));
        return isComment || isUnits || isHeader || isSideNote;
    }

    /// <summary>Footnotes are phrases that stand alone at the end, below a blank row.</summary>
    private void DropFootnotes(List<Row> rows)
    {
        var lastData = rows.FindLastIndex(row =>
            row.Cells.Where(cell => !cell.IsBlank).ToList() is not [var only] || !Phrase().IsMatch(only.Text)
        );
        if (lastData >= 0 && lastData + 1 < rows.Count && rows[lastData + 1].Number > rows[lastData].Number + 1)
        {
            header.Options.Note(
                $"{Sheet.Name}: the text from row {rows[lastData + 1].Number} on was taken for a footnote, and left out."
            );
            rows.RemoveRange(lastData + 1, rows.Count - lastData - 1);
        }
    }

    /// <summary>An unquoted 1,234 falls into two cells, and would read as 1.</summary>
    private void RequireAligned(List<Row> rows)
    {
        if (Sheet.Separator is not { } separator || rows.Count == 0)
        {
            return;
        }

        var width = header.Row.Cells.Length;
        var usualWidth = Math.Max(width, rows.Min(row => row.Cells.Length));
        bool Overflows(Row row) =>
            row.Cells.Length > width
            && (row.Cells[width..].Any(cell => !cell.IsBlank) || (row.Cells.Length > usualWidth && EndsANumber(row)));
        bool EndsANumber(Row row) => separator == ',' && row[numberColumn + 1].Text is [>= '0' and <= '9', ..];
        if (rows.Find(Overflows) is { } crowded)
        {
            throw Sheet.Fault(
                crowded,
                $"there are {crowded.Cells.Length} cells, but the header has {width}. Put a name or number that holds '{separator}' in double quotes."
            );
        }
    }

    /// <summary>A bidder may be called Total, so the name alone drops no row.</summary>
    private void DropTotals(List<Row> rows)
    {
        var totals =
            header.Options.TotalRows == TotalRows.Keep
                ? []
                : rows.Where(row => TotalLabel().IsMatch(row[nameColumn].Text)).ToHashSet();
        if (totals.Count == 0 || header.Options.TotalRows == TotalRows.Skip)
        {
            rows.RemoveAll(totals.Contains);
            return;
        }

        var others = rows.Except(totals).Select(row => WrittenNumber.Parse(row[numberColumn]) ?? default).ToList();
        var sums = Enum.GetValues<DecimalMark>()
            .ToDictionary(
                mark => mark,
                mark => others.Aggregate(Exact.Zero, (sum, number) => sum + number.Under(mark))
            );
        var last = rows[^1];
        foreach (var row in totals.OrderBy(row => row.Number))
        {
            var isSum =
                WrittenNumber.Parse(row[numberColumn]) is { } number
                && sums.Any(sum => IsNear(number.Under(sum.Key), sum.Value));
            if (isSum && others.Count > 1)
            {
                header.Options.Note(
                    $"{Sheet.Name}, row {row.Number}: {row[nameColumn]} is the sum of the other rows, and was left out. Read it as data with {Told("keep")}."
                );
                rows.Remove(row);
            }
            else if (
                isSum
                || row == last
                || totals.Count > 1
                || row[nameColumn].Text.Contains("sub", StringComparison.OrdinalIgnoreCase)
            )
            {
                throw Sheet.Fault(
                    row,
                    $"{row[nameColumn]} is ambiguous: it may be a total, or one of the {header.Options.Contents}. "
                        + $"Decide with {Told("skip")} or {Told("keep")}."
                );
            }
        }
    }

    // A spreadsheet adds in binary, so its total may be off in the last digits.
    private static bool IsNear(Exact total, Exact sum) =>
        total >= sum * 0.999_999_999_999m && total <= sum * 1.000_000_000_001m;

    private string Told(string value) => header.Options.NameOf(TableSetting.TotalRows, value);

    [GeneratedRegex(@": | \S+ ")]
    private static partial Regex Phrase();

    [GeneratedRegex(
        @"\A((grand |sub[ -]?)?totals?|sum|summe|gesamt(summe|ergebnis)?|total général|totale|totaal|somme|suma|итого|合计|合計) ?:?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex TotalLabel();
}
