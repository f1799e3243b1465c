namespace AuctionPlatform.Tables;

/// <summary>Tells a table's data from what people put around it: units, footnotes, totals and rows with gaps.</summary>
internal sealed class DataRows
{
    private readonly Layout _layout;
    private bool _isPastFirstRow;

    public DataRows(Layout layout)
    {
        _layout = layout;
        OtherTables = new OtherTables(layout);
        Rows = TableBody.Read(Header, OtherTables.OwnRows(), layout.Kind.Plural, IsPassedOver);
        new Footnotes(Header, layout.NumberColumn).RemoveFrom(Rows);
        TableBody.RequireAligned(Header, Rows, layout.NumberColumn);
        if (layout.Kind == TableKind.Bids)
        {
            RemoveNoBids();
        }

        if (layout.Kind == TableKind.Goods)
        {
            JobSteps.RemoveFrom(Rows, layout);
        }

        if (layout.Kind.NeedsNumber)
        {
            Totals = TotalSearch.RemoveFrom(Rows, layout);
        }

        RemoveOrRefuseIncomplete();
        TableBody.RequireWithinLimit(Header, layout.Kind.Plural, Rows.Count);
    }

    public List<Row> Rows { get; }

    public OtherTables OtherTables { get; }

    /// <summary>A row just below the header that gives the columns' units.</summary>
    public Row? Units { get; private set; }

    public FoundTotals Totals { get; } = FoundTotals.None;

    private Header Header => _layout.Header;

    private bool IsPassedOver(Row row)
    {
        var (name, number) = (_layout.NameIn(row), _layout.NumberIn(row));
        if (!_isPastFirstRow && name.IsBlank && !number.HasDigit)
        {
            Units ??= row;
            return true;
        }

        _isPastFirstRow = true;
        return OtherTables.RepeatsHeader(row) || IsSideNote(row);
    }

    private bool IsSideNote(Row row)
    {
        if (!_layout.NameIn(row).IsBlank || !_layout.NumberIn(row).IsBlank || Footnotes.IsFootnote(row))
        {
            return false;
        }

        // In a text file, a row that is too short may have lost its separators rather than its data.
        return Header.Sheet.IsWorksheet || row.Cells.Length > Math.Max(_layout.NameColumn, _layout.NumberColumn);
    }

    private void RemoveNoBids()
    {
        bool HasNoBid(Row row) => MissingValues.IsNoBid(_layout.NumberIn(row));
        Header.NoteEach(Rows.FindAll(HasNoBid), row =>
            $"the amount of {_layout.NameIn(row)} is {_layout.NumberIn(row)}, so the row was left out."
        );
        Rows.RemoveAll(HasNoBid);
    }

    private void RemoveOrRefuseIncomplete()
    {
        var incomplete = Rows.FindAll(row => GapIn(row) is not null);
        if (incomplete.Count == 0)
        {
            return;
        }

        if (Header.Options.IncompleteRows != IncompleteRows.Skip)
        {
            var which = incomplete.Count == 1 ? "the row" : $"all {incomplete.Count} rows with such gaps";
            var advice = Header.Options.NameOf(TableSetting.IncompleteRows, "skip");
            var row = incomplete[0];
            var remedy = OtherTables.AdviceOnTitle(row) ?? $"Mend it, or leave out {which} with {advice}.";
            throw Header.Sheet.Fault(row, $"{GapIn(row)}. {remedy}");
        }

        Header.NoteEach(incomplete, row => $"{GapIn(row)}, so the row was left out.");
        Rows.RemoveAll(row => GapIn(row) is not null);
    }

    /// <summary>What the row lacks, or null.</summary>
    private string? GapIn(Row row)
    {
        var (kind, name, number) = (_layout.Kind, _layout.NameIn(row), _layout.NumberIn(row));
        if (name.IsEmpty || name == Cell.Failed)
        {
            return name.IsBlank ? $"the {kind.Name.Name} is empty" : $"the {kind.Name.Name} is {name}";
        }

        var meansZero = kind == TableKind.Goods && number.IsDash;
        if (!kind.NeedsNumber || number.HasDigit || meansZero)
        {
            return null;
        }

        return number.IsBlank ? $"the {kind.Number.Name} is empty" : $"the {kind.Number.Name} {number} is not a number";
    }
}
