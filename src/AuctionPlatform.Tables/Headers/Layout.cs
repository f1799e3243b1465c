namespace AuctionPlatform.Tables;

/// <summary>Where a table stands in its file: its header, and the columns of its names and numbers.</summary>
internal sealed record Layout(TableKind Kind, Header Header, int NameColumn, int NumberColumn)
{
    public static Layout Find(InputFile file, TableKind kind, TableOptions options)
    {
        var header = HeaderSearch.Find(file, kind, options);
        var nameColumn = header.Require(kind.Name);
        var numberColumn = kind.NeedsNumber ? header.Require(kind.Number) : header.Optional(kind.Number);
        if (nameColumn == numberColumn)
        {
            throw header.Sheet.Fault(
                header.Row,
                $"one column cannot be both the {kind.Name.Name} and the {kind.Number.Name}. "
                    + $"Choose with {options.NameOf(kind.Name.Setting)}."
            );
        }

        return new Layout(kind, header, nameColumn, numberColumn ?? Header.AbsentColumn);
    }

    public IEnumerable<int> OtherColumns =>
        Header.Columns.Where(column => column != NameColumn && column != NumberColumn);

    public Cell NameIn(Row row) => row[NameColumn];

    public Cell NumberIn(Row row) => row[NumberColumn];
}
