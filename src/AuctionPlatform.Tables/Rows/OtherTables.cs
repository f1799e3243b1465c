using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>Analytics exports put several tables in one file, one below the other. Only one of them is read.</summary>
internal sealed partial class OtherTables(Layout layout)
{
    private static readonly ColumnKind[] Kinds =
    [
        ColumnKind.Id,
        ColumnKind.Weight,
        ColumnKind.Bidder,
        ColumnKind.Amount,
    ];

    private readonly List<Row> _repeatedHeaders = [];

    private Header Header => layout.Header;

    /// <summary>The rows below the header, up to the titles of the next table.</summary>
    public IEnumerable<Row> OwnRows()
    {
        NoteTableAbove();
        var skipped = new RowRanges(Header.Options);
        bool IsData(Row row) => row.HoldsValue && !skipped.Contains(row.Number);
        var hasData = false;
        var previous = Header.Row;

        // The text since a blank row or a comment. What follows it shows whether it opens another table.
        List<Row> held = [];
        foreach (var row in Header.RowsBelow)
        {
            var isSetOff = held.Count > 0 || row.Number > previous.Number + 1 || TableBody.IsComment(Header.Sheet, row);
            previous = row;
            if (isSetOff && !row.HoldsValue && held.Count < HeaderSearch.SearchedRows)
            {
                held.Add(row);
                continue;
            }

            if (hasData && held.Count > 0 && IsData(row) && EndsTable(held))
            {
                yield break;
            }

            foreach (var own in held.Append(row))
            {
                if (hasData && RepeatsHeader(own))
                {
                    _repeatedHeaders.Add(own);
                }

                yield return own;
            }

            held.Clear();
            hasData = hasData || IsData(row);
        }

        foreach (var own in held)
        {
            yield return own;
        }
    }

    public bool RepeatsHeader(Row row) =>
        !Header.Row.IsBlank
        && layout.NameIn(row) == layout.NameIn(Header.Row)
        && layout.NumberIn(row) == layout.NumberIn(Header.Row);

    /// <summary>What to say of two rows with one name, if the header comes again between them.</summary>
    public string? AdviceOnRepeat(int first, int second) =>
        _repeatedHeaders.Find(row => row.Number > first && row.Number < second) is { } header
            ? Advice(header, header.Number)
            : null;

    /// <summary>What to say of a row with no number, if it is the title of a second table.</summary>
    public string? AdviceOnTitle(Row title) =>
        _repeatedHeaders.Find(row => row.Number - title.Number is 1 or 2) is { } header && title.FilledCount == 1
            ? Advice(header, title.Number)
            : null;

    private string Advice(Row header, int start)
    {
        var rest = Header.Options.NameOf(TableSetting.SkipRows, $"{start}-{Header.RowsBelow.Last().Number}");
        return $"A second table starts at row {header.Number}. Read only the first with {rest}.";
    }

    private bool EndsTable(List<Row> text)
    {
        if (text is not [.. var titles, var header] || header.FilledCount < 2 || header.HasBrokenQuote)
        {
            return false;
        }

        var comments = titles.FindAll(row => TableBody.IsComment(Header.Sheet, row));
        var repeats = RepeatsHeader(header);
        var isAnother = repeats ? comments.Exists(GivesOtherDate) : IsOtherHeader(header, comments.Count > 0);
        if (!isAnother)
        {
            return false;
        }

        if (repeats && Header.Options.Repeats == RepeatedIds.Sum)
        {
            Note(header, "a second table starts here, of another period. Its rows were added to those of the first.");
            return false;
        }

        Note(header, $"a second table starts here ({Cell.OfText(header.Text)}). It was left out, with all below it.");
        return true;
    }

    private bool GivesOtherDate(Row comment) =>
        Year().IsMatch(comment.Text) && !Header.RowsAbove.Any(above => above.Text == comment.Text);

    /// <summary>A row of data whose number is missing or mistyped must not pass for a header.</summary>
    private bool IsOtherHeader(Row row, bool followsComment)
    {
        if (row.Cells.Any(MissingValues.IsMissing) || Footnotes.IsFootnote(row))
        {
            return false;
        }

        var number = layout.NumberIn(row);
        var namesColumns = row.Cells.Any(cell => Kinds.Any(kind => kind.Fit(cell.Text) > 0));
        var hasOtherWidth = row.FilledCount != Header.Row.FilledCount;
        if (number.IsBlank)
        {
            return followsComment && hasOtherWidth;
        }

        return !number.HasDigit && (followsComment || namesColumns);
    }

    private void NoteTableAbove()
    {
        var above = Header.RowsAbove;
        var (header, _) = above.Zip(above.Skip(1)).FirstOrDefault(pair => HeadsData(pair.First, pair.Second));
        if (header is not null)
        {
            Note(
                header,
                $"another table starts here ({Cell.OfText(header.Text)}). Only that from row {Header.Row.Number} was read."
            );
        }
    }

    // In a list of particulars, such as "Owner:, City" above "Project:, 1234", each line starts with a caption.
    private static bool HeadsData(Row row, Row next) =>
        row.FilledCount > 1 && !row.HoldsValue && next.HoldsValue && !row[0].Text.EndsWith(':');

    private void Note(Row row, string sentence) => Header.Options.Note(Header.Sheet.At(row, sentence));

    [GeneratedRegex("(19|20)[0-9]{2}")]
    private static partial Regex Year();
}
