namespace AuctionPlatform.Tables;

/// <summary>A cell that can only have been written with one decimal mark.</summary>
/// <param name="IsSure">It has a unit or thousands, so it is no version, date or list, as 1.5 and 1,2 may be.</param>
internal sealed record Witness(DecimalMark Mark, Row Row, int Column, bool IsSure)
{
    public override string ToString() => $"{Row[Column]} in row {Row.Number}";
}

/// <summary>A file is saved with one decimal mark, so each of its columns of numbers is evidence for it.</summary>
internal static class MarkEvidence
{
    // Columns that number things, as in "Item 1.10".
    private static readonly WordList Numberings = new(
        """
        id no nr num number item pos position oz ref code version section spec clause paragraph date datum fecha data
        day time ip phone tel lot lots sku
        """
    );

    /// <summary>One witness for each mark that the table shows.</summary>
    public static List<Witness> In(Table table)
    {
        var columns = table.Header.Columns.Where(column => column != table.Layout.NameColumn);
        List<Row> rows = [.. table.Rows, .. table.Totals.Rows];
        var witnesses = columns
            .Where(column => !NumbersThings(table.Header.Row[column]))
            .Select(column => WitnessIn(rows, column))
            .OfType<Witness>()
            .OrderByDescending(witness => witness.IsSure);
        return [.. witnesses.DistinctBy(witness => witness.Mark)];
    }

    private static bool NumbersThings(Cell title)
    {
        var words = ColumnKind.Words(title.Text);
        var measures = words.Any(word => ColumnKind.Amount.IsMeantBy(word) || ColumnKind.Weight.IsMeantBy(word));
        return title.Text.Contains('#') || (Numberings.ContainsAny(words) && !measures);
    }

    /// <summary>Null if the column shows no mark, or both, or is mostly text.</summary>
    private static Witness? WitnessIn(List<Row> rows, int column)
    {
        Witness? best = null;
        var numbersLessTexts = 0;
        foreach (var row in rows.Where(row => !row[column].IsEmpty))
        {
            var number = row[column].HasDigit ? WrittenNumber.Parse(row[column]) : null;
            numbersLessTexts += number is null ? -1 : 1;
            if (number?.Shows is not { } mark || IsCode(row[column].Text))
            {
                continue;
            }

            if (best is not null && best.Mark != mark)
            {
                return null;
            }

            var isSure = IsSure(row[column], number.Value);
            if (best is null || (isSure && !best.IsSure))
            {
                best = new Witness(mark, row, column, isSure);
            }
        }

        return numbersLessTexts >= 0 ? best : null;
    }

    // Such as 01.02, or the ordinal "3.".
    private static bool IsCode(string text) =>
        text is ['0', >= '0' and <= '9', ..] or [.., '.'] && !text.Any(char.IsLetter);

    private static bool IsSure(Cell cell, WrittenNumber number)
    {
        var hasBothMarks = cell.Text.Contains('.') && cell.Text.Contains(',');
        return hasBothMarks || number.IsPercentage || number.Currency is not null;
    }
}
