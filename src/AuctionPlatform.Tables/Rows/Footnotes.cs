using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>Text below or among a table's rows. A name whose number was forgotten must not pass for it.</summary>
internal sealed partial class Footnotes(Header header, int numberColumn)
{
    private const int WordsOfSentence = 7;

    /// <summary>Whether the row is one cell that starts as a footnote does.</summary>
    public static bool IsFootnote(Row row) => row.FilledCount == 1 && IsMarked(row);

    public void RemoveFrom(List<Row> rows)
    {
        var start = StartOfClosingText(rows);
        if (start < rows.Count)
        {
            header.Options.Note(
                $"{header.Sheet.Name}: the text from row {rows[start].Number} on ({Cell.OfText(rows[start].Text)}) "
                    + "was taken for a footnote, and left out."
            );
            rows.RemoveRange(start, rows.Count - start);
        }

        var amongData = rows.FindAll(IsMarkedLine);
        header.NoteEach(amongData, row => $"{Cell.OfText(row.Text)} was taken for a footnote, and left out.");
        rows.RemoveAll(IsMarkedLine);
    }

    private int StartOfClosingText(List<Row> rows)
    {
        var lastData = rows.FindLastIndex(row => !IsText(row));
        if (lastData < 0)
        {
            return rows.Count;
        }

        var start = lastData + 1;
        while (start < rows.Count && !OpensFootnotes(rows[start], rows[start - 1]))
        {
            start++;
        }

        return start;
    }

    private bool IsText(Row row)
    {
        if (row.FilledCount == 1)
        {
            // In a list of names, each row is one cell.
            return numberColumn == Header.AbsentColumn ? Phrase().IsMatch(row.Text) : !row[numberColumn].IsNumber;
        }

        // A footnote with a comma in it falls into cells.
        return !row[numberColumn].IsNumber && IsMarked(row);
    }

    private static bool OpensFootnotes(Row row, Row above)
    {
        if (IsMarked(row) || row.Text.Count(char.IsWhiteSpace) + 1 >= WordsOfSentence)
        {
            return true;
        }

        var isSetOff = row.Number > above.Number + 1 || above.Cells.Any(IsSurelyTotal);
        return isSetOff && Phrase().IsMatch(row.Text);
    }

    private static bool IsSurelyTotal(Cell cell) => TotalLabels.KindOf(cell) >= TotalLabel.Word;

    private bool IsMarkedLine(Row row) => row[numberColumn].IsBlank && IsFootnote(row);

    private static bool IsMarked(Row row) => row.FirstFilled >= 0 && Mark().IsMatch(row[row.FirstFilled].Text);

    [GeneratedRegex(@": | \S+ ")]
    private static partial Regex Phrase();

    [GeneratedRegex(
        """
            \A ( [*†‡©¹²³⁴-⁹] | [(\[][1-9a-z][)\]]\s | [1-9]\)\s
               | ( notes? | n\.?b\.? | sources? | remarks? | hinweise? | anmerkung | quelle | remarque | notas? | fuente
                 | fonte | bron | opmerking | uwaga | źródło | примечание | источник
                 | (prepared|tabulated|checked|certified|opened|verified)\ by | date ) \s* : )
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Mark();
}
