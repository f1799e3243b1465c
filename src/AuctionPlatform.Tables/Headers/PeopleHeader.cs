using AuctionPlatform.Domain;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Finds the header and columns of a list of people, which has no numbers to go by.</summary>
internal static class PeopleHeader
{
    private static readonly ColumnKind[] Kinds = [ColumnKind.PersonId, ColumnKind.PersonName, ColumnKind.Email];

    public static Header Find(InputFile file, string contents, TableOptions options)
    {
        var ranked = Sheets
            .Of(file, contents, options)
            .Select(sheet => (Sheet: sheet, Rows: sheet.Rows.Take(HeaderSearch.SearchedRows).ToList()))
            .Where(top => top.Rows.Count > 0)
            .Select(top => (Header: HeaderOf(top.Sheet, top.Rows, options), Split: top.Rows.Count(IsSplit)))
            .OrderByDescending(one => (NamedColumns(one.Header), one.Split))
            .Select(one => one.Header)
            .ToList();
        if (ranked.Count == 0)
        {
            throw new InvalidAuctionException($"{file.Name} is empty. It needs a column id, name or email.");
        }

        if (ranked.Count > 1 && ranked[0].Sheet.IsWorksheet && NamedColumns(ranked[0]) == NamedColumns(ranked[1]))
        {
            throw new InvalidAuctionException(
                $"{ranked[0].Sheet.Name} and {ranked[1].Sheet.Name} could both hold the {contents}. "
                    + $"Choose with {options.NameOf(TableSetting.Sheet)}."
            );
        }

        return ranked[0];
    }

    /// <summary>A column that the table lacks is <see cref="Header.AbsentColumn"/>.</summary>
    public static (int Id, int Name, int Email) Columns(Header header, List<Row> rows)
    {
        var email = header.Optional(ColumnKind.Email) ?? ColumnOfAddresses(header, rows);
        var others = header
            .Columns.Where(column => column != email && rows.Exists(row => !row[column].IsBlank))
            .ToList();
        var id = IdColumn(header, rows, others);
        others.Remove(id);

        // The id's header may be a word for a name too, such as "bidder".
        var untaken = header.Row.Cells.Select((title, column) => column == id ? Cell.Blank : title);
        var name = (header with { Row = header.Row with { Cells = [.. untaken] } }).Optional(ColumnKind.PersonName);
        if (name is null && others.Count == 1 && (header.Row.IsBlank || id == Header.AbsentColumn))
        {
            name = others[0];
        }

        return (id, name ?? Header.AbsentColumn, email);
    }

    /// <summary>An address book has no ids. With no header, the id comes first and the name next.</summary>
    /// <param name="columns">Those that are filled, and not with addresses.</param>
    private static int IdColumn(Header header, List<Row> rows, List<int> columns)
    {
        // "Supplier" may stand above ids or names, and only the cells tell which.
        bool HoldsNames(int column) =>
            rows.Exists(row => !row[column].IsEmpty && !Ids.IsValid(row[column].Text))
            && (header.Row.IsBlank || ColumnKind.PersonName.Fit(header.Row[column].Text) > 0);

        if (header.Optional(ColumnKind.PersonId) is { } named)
        {
            var isSurelyId = header.Best(ColumnKind.PersonId).Fit > ColumnKind.VagueFit;
            var isGiven = header.Options.Columns.ContainsKey(TableSetting.IdColumn);
            return isSurelyId || isGiven || !HoldsNames(named) ? named : Header.AbsentColumn;
        }

        if (columns is [var only])
        {
            return HoldsNames(only) ? Header.AbsentColumn : only;
        }

        if (columns.Count == 2 && header.Row.IsBlank && !header.Options.Columns.ContainsKey(TableSetting.NameColumn))
        {
            return columns[0];
        }

        var isAddressBook = columns.Count == 0 || header.Best(ColumnKind.PersonName).Fit > 0;
        return isAddressBook ? Header.AbsentColumn : header.Require(ColumnKind.PersonId);
    }

    private static int ColumnOfAddresses(Header header, List<Row> rows)
    {
        bool HoldsAddresses(int column)
        {
            var filled = rows.Select(row => row[column]).Where(cell => !cell.IsEmpty).ToList();
            return filled.Count(IsAddress) * 2 > filled.Count;
        }

        var columns = header.Columns.Where(HoldsAddresses).ToList();
        return columns.Count switch
        {
            0 => Header.AbsentColumn,
            1 => columns[0],
            _ => header.Require(ColumnKind.Email),
        };
    }

    private static Header HeaderOf(Sheet sheet, List<Row> rows, TableOptions options)
    {
        var candidates = rows.Select((row, index) => new Header(sheet, row, options) { RowsAbove = rows[..index] });
        var best = candidates.Where(CanBeHeader).MaxBy(NamedColumns);
        if (best is not null)
        {
            return best;
        }

        // A row in words that we do not know is still a header, if it has other text above a column of addresses.
        var first = Math.Max(rows.FindIndex(row => row.Cells.Any(IsAddress)), 0);
        var column = Array.FindIndex(rows[first].Cells, IsAddress);
        if (first > 0 && IsSplit(rows[first - 1]) && IsTitle(rows[first - 1][column]))
        {
            return new Header(sheet, rows[first - 1], options) { RowsAbove = rows[..(first - 1)] };
        }

        return Header.Absent(sheet, [], rows.Max(row => row.Cells.Length), options);
    }

    private static bool IsTitle(Cell cell) => !cell.IsBlank && !MissingValues.IsMissing(cell);

    private static bool CanBeHeader(Header header)
    {
        var named = NamedColumns(header);
        if (named == 0 || header.Row.Cells.Any(IsAddress))
        {
            return false;
        }

        // One word, such as "user", may be somebody's id, unless the row starts the list.
        var rowsAbove = header.RowsAbove;
        var followsGap = rowsAbove.Count == 1 && rowsAbove[0].Number < header.Row.Number - 1;
        return named > 1 || followsGap || rowsAbove.All(row => row.FilledCount < header.Row.FilledCount);
    }

    /// <summary>A position names a column of any row, so it does not count.</summary>
    private static int NamedColumns(Header header)
    {
        IEnumerable<int> ColumnsNamedAs(ColumnKind kind)
        {
            if (Header.Position(header.Options, kind) is not { } position)
            {
                return header.Best(kind).Columns;
            }

            return Kinds.Any(any => any.Fit(header.Row[position].Text) > 0) ? [position] : [];
        }

        return Kinds.SelectMany(ColumnsNamedAs).Distinct().Count();
    }

    private static bool IsSplit(Row row) => row.FilledCount > 1;

    private static bool IsAddress(Cell cell) => cell.Text.Contains('@');
}
