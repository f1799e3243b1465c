using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>The row that names a table's columns, which may stand below titles and on any sheet.</summary>
internal sealed record Header(Sheet Sheet, Row Row, TableOptions Options)
{
    private const int SearchedRows = 100;
    private const int LongestTitle = 200;

    /// <summary>The row, among the first of each sheet, that best names both columns.</summary>
    public static Header Find(
        string fileName,
        IReadOnlyList<Sheet> sheets,
        ColumnKind name,
        ColumnKind number,
        TableOptions options
    )
    {
        var ranked = sheets
            .Select(sheet => Candidates(sheet, name, number, options).MaxBy(header => header.Merit(name, number)))
            .OfType<Header>()
            .OrderByDescending(header => header.Merit(name, number))
            .ToList();
        if (ranked is not [var best, ..])
        {
            throw new InvalidAuctionException(
                $"{fileName} is empty. It needs the columns {name.Name} and {number.Name}."
            );
        }

        return
            ranked is [{ Sheet.Separator: null }, var next, ..]
            && next.Merit(name, number) is (2, _, _) merit
            && merit.Fit == best.Merit(name, number).Fit
            ? throw new InvalidAuctionException(
                $"{best.Sheet.Name} and {next.Sheet.Name} could both hold the {options.Contents}. Choose with {options.NameOf(TableSetting.Sheet)}."
            )
            : best;
    }

    public int Require(ColumnKind kind)
    {
        if (Column(kind) is { } column)
        {
            return column;
        }

        var wanted = Options.Columns.TryGetValue(kind.Setting, out var given)
            ? $"column '{given}'"
            : $"{kind.Name} column";
        var titles = Titles(Enumerable.Range(0, Row.Cells.Length));
        throw Sheet.Fault(
            Row,
            $"there is no {wanted} among {titles}. Name one, or give its position, with {Options.NameOf(kind.Setting)}."
        );
    }

    public int? Optional(ColumnKind kind) => Options.Columns.ContainsKey(kind.Setting) ? Require(kind) : Column(kind);

    /// <summary>Where both columns are given by position, the header is whatever stands above the first number, and may be absent.</summary>
    private static IEnumerable<Header> Candidates(Sheet sheet, ColumnKind name, ColumnKind number, TableOptions options)
    {
        var headers = sheet.Rows.Take(SearchedRows).Select(row => new Header(sheet, row, options)).ToList();
        if (
            headers is [var top, ..]
            && top.Position(name.Setting) is not null
            && top.Position(number.Setting) is { } column
        )
        {
            var firstData = headers.FindIndex(header => header.Row[column].Text.Any(char.IsDigit));
            return firstData switch
            {
                < 0 => [top],
                0 => [top with { Row = new Row(0, [.. top.Row.Cells.Select(_ => Cell.Blank)]) }],
                _ => [headers[firstData - 1]],
            };
        }

        return headers;
    }

    private (int Found, int Fit, int Width) Merit(ColumnKind name, ColumnKind number)
    {
        int[] fits = [Fits(name).DefaultIfEmpty().Max(), Fits(number).DefaultIfEmpty().Max()];

        // A title such as "Bids" is no header. Where no row is one, the widest makes the most helpful message.
        var found = Row.Cells.Length > 1 ? fits.Count(fit => fit > 0) : 0;
        return (found, found > 0 ? fits.Sum() : 0, found == 2 ? 0 : Row.Cells.Count(cell => !cell.IsBlank));
    }

    private int? Column(ColumnKind kind)
    {
        var fits = Fits(kind);
        var best = Math.Max(fits.DefaultIfEmpty().Max(), 1);
        var columns = Enumerable.Range(0, fits.Length).Where(column => fits[column] == best).ToList();
        return columns switch
        {
            [] => null,
            [var only] => only,
            _ => throw Sheet.Fault(
                Row,
                $"the {kind.Name} column is ambiguous: it could be any of {Titles(columns)}. Choose with {Options.NameOf(kind.Setting)}."
            ),
        };
    }

    private int[] Fits(ColumnKind kind) =>
        [
            .. Row.Cells.Select(
                (cell, column) =>
                    Options.Columns.ContainsKey(kind.Setting) ? FitOfGiven(kind.Setting, column)
                    : cell.Text.Length > LongestTitle
                    || Options.Columns.Keys.Any(other => FitOfGiven(other, column) > 0)
                        ? 0
                    : kind.Fit(cell.Text)
            ),
        ];

    private int FitOfGiven(TableSetting setting, int column)
    {
        var (title, given) = (Table.Composed(Row[column].Text), Table.Composed(Options.Columns[setting].Trim()));
        return Position(setting) is { } position ? (position == column ? 1 : 0)
            : title == given ? 2
            : title.Equals(given, StringComparison.OrdinalIgnoreCase) ? 1
            : 0;
    }

    // A larger number is taken for a header, such as a year.
    private int? Position(TableSetting setting) =>
        int.TryParse(Options.Columns.GetValueOrDefault(setting), out var position) && position is >= 1 and < 1_000
            ? position - 1
            : null;

    private string Titles(IEnumerable<int> columns) =>
        string.Join(", ", columns.Where(column => !Row[column].IsBlank).Take(20).Select(column => Row[column]));
}
