using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Keeps a column that was meant to count from being dropped in silence.</summary>
internal sealed class UnreadColumns(Table table, NumberColumn[] read)
{
    private Header Header => table.Header;

    public void Check(Terms terms, bool hasCapacities)
    {
        if (table.Layout.Kind == TableKind.Roster)
        {
            RefuseAny(terms);
        }
        else if (terms.Mechanism == Auctioneer.CapacityMechanism && !hasCapacities)
        {
            NoteAny();
        }
    }

    // A roster is made for the round, so each column is meant, but for the names and addresses that people keep there.
    private void RefuseAny(Terms terms)
    {
        if (Filled().Where(column => !IsAboutPerson(column)).ToList() is not [var column, ..])
        {
            return;
        }

        var known = Auctioneer.TakesOwnWeights(terms.Mechanism)
            ? "bidder, and one for each good"
            : "bidder, quality, capacity and bonus";
        throw table.Sheet.Fault(
            Header.Row,
            $"the column {Header.Title(column)} is not understood. The columns can be {known}. Rename it, or remove it."
        );
    }

    private void NoteAny()
    {
        var isRuledOut = table.Options.Columns.ContainsKey(TableSetting.CapacityColumn);
        var titles = Filled().Where(HasDigits).Select(Header.Title).ToList();
        if (isRuledOut || titles.Count == 0)
        {
            return;
        }

        table.Options.Note(
            table.Sheet.At(
                Header.Row,
                $"no column is headed capacity, so these bids have none, and {Phrases.List(titles)} went unread. "
                    + $"If the capacities are there, say so with {table.Options.NameOf(TableSetting.CapacityColumn)}."
            )
        );
    }

    private IEnumerable<int> Filled()
    {
        var width = table.Rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        return Enumerable
            .Range(0, width)
            .Except([table.Layout.NameColumn, .. read.Select(column => column.Column)])
            .Where(column => table.Rows.Exists(row => !row[column].IsBlank));
    }

    private bool HasDigits(int column) => table.Rows.Exists(row => row[column].Text.Any(char.IsAsciiDigit));

    private bool IsAboutPerson(int column) =>
        ColumnKind.PersonName.Fit(Header.Row[column].Text) > 0 || ColumnKind.Email.Fit(Header.Row[column].Text) > 0;
}
