namespace AuctionPlatform.Tables;

/// <summary>The row that names a table's columns. A table with none has a blank one, just above its data.</summary>
internal sealed record Header(Sheet Sheet, Row Row, TableOptions Options)
{
    /// <summary>Past the end of every row, where all cells are blank.</summary>
    public const int AbsentColumn = int.MaxValue / 2;

    // A larger number is taken for a header, such as a year.
    private const int LastPosition = 999;
    private const int ListedTitles = 40;
    private const int NotesOfAKind = 10;

    /// <summary>The titles and other rows that stand above it.</summary>
    public IReadOnlyList<Row> RowsAbove { get; init; } = [];

    public IEnumerable<Row> RowsBelow => Sheet.Rows.Where(row => row.Number > Row.Number);

    public IEnumerable<int> Columns => Enumerable.Range(0, Row.Cells.Length);

    /// <summary>The column that the user gave by its position, if so.</summary>
    public static int? Position(TableOptions options, ColumnKind kind) => Position(options, kind.Setting);

    /// <summary>A header for a table that has none, below these rows.</summary>
    public static Header Absent(Sheet sheet, IReadOnlyList<Row> rowsAbove, int width, TableOptions options)
    {
        var number = rowsAbove.Count == 0 ? 0 : rowsAbove[^1].Number;
        var blank = new Row(number, [.. Enumerable.Repeat(Cell.Blank, width)]);
        return new Header(sheet, blank, options) { RowsAbove = rowsAbove };
    }

    public int Require(ColumnKind kind)
    {
        if (Find(kind) is { } column)
        {
            return column;
        }

        var isGiven = Options.Columns.TryGetValue(kind.Setting, out var given);
        var wanted = isGiven ? $"column '{given}'" : $"{kind.Name} column";
        var where = Row.IsBlank ? "and no header" : $"among {Titles(Columns)}";
        throw Sheet.Fault(
            Row,
            $"there is no {wanted} {where}. Name one, or give its position, with {Options.NameOf(kind.Setting)}."
        );
    }

    public int? Optional(ColumnKind kind) => Options.Columns.ContainsKey(kind.Setting) ? Require(kind) : Find(kind);

    /// <summary>The columns that fit best, and how well. None fits at 0.</summary>
    public (int Fit, List<int> Columns) Best(ColumnKind kind)
    {
        var fits = Columns.Select(column => Fit(kind, column)).ToList();
        var best = fits.DefaultIfEmpty().Max();
        return (best, [.. Columns.Where(column => best > 0 && fits[column] == best)]);
    }

    /// <summary>What a message calls the column.</summary>
    public string Title(int column) => Row[column].IsBlank ? $"{column + 1}" : $"{Row[column]}";

    /// <summary>A note on each of these rows, or on the first few of many.</summary>
    public void NoteEach(IReadOnlyList<Row> rows, Func<Row, string> sentence)
    {
        foreach (var row in rows.Take(NotesOfAKind))
        {
            Options.Note(Sheet.At(row, sentence(row)));
        }

        if (rows.Count > NotesOfAKind)
        {
            var more = PlainWords.Count(rows.Count - NotesOfAKind, "more row");
            Options.Note($"{Sheet.Name}: the same goes for {more}, up to row {rows[^1].Number}.");
        }
    }

    /// <summary>The start of the line that says what was read.</summary>
    public string Summary(string what, IReadOnlyList<Row> rows, IEnumerable<int> columns)
    {
        var span = rows.Count switch
        {
            0 => "",
            1 => $" ({rows[0].Number})",
            _ => $" ({rows[0].Number} to {rows[^1].Number})",
        };
        var titles = columns.Where(column => column != AbsentColumn).Select(Title).ToList();
        var noun = titles.Count == 1 ? "column" : "columns";
        var rowCount = PlainWords.Count(rows.Count, "row");
        return $"{Sheet.Name}: read {what} from {rowCount}{span} and the {noun} {Phrases.List(titles)}";
    }

    private static int? Position(TableOptions options, TableSetting setting)
    {
        var isNumber = int.TryParse(options.Columns.GetValueOrDefault(setting), out var position);
        return isNumber && position is >= 1 and <= LastPosition ? position - 1 : null;
    }

    private int? Find(ColumnKind kind)
    {
        var (fit, columns) = Best(kind);

        // A report starts with what its rows are. "Campaign" after "Search term" only says where that belongs.
        if (kind == ColumnKind.Id && fit == 1 && columns.TrueForAll(column => kind.IsOfReport(Row[column].Text)))
        {
            return columns[0];
        }

        if (columns.Count > 1)
        {
            throw Sheet.Fault(
                Row,
                $"the {kind.Name} column is ambiguous: it could be any of {Titles(columns)}, at positions "
                    + $"{Phrases.List(columns.ConvertAll(column => column + 1))}. "
                    + $"Choose with {Options.NameOf(kind.Setting)}."
            );
        }

        return columns.Count == 1 ? columns[0] : null;
    }

    private int Fit(ColumnKind kind, int column)
    {
        if (Options.Columns.ContainsKey(kind.Setting))
        {
            return FitOfGiven(kind.Setting, column);
        }

        var isTaken = Options.Columns.Keys.Any(other => FitOfGiven(other, column) > 0);
        return isTaken ? 0 : kind.Fit(Row[column].Text);
    }

    /// <summary>A header that the user named outweighs any that is guessed.</summary>
    private int FitOfGiven(TableSetting setting, int column)
    {
        if (Position(Options, setting) is { } position)
        {
            return position == column ? 1 : 0;
        }

        var title = Phrases.OneLine(Phrases.Composed(Row[column].Text));
        var given = Phrases.OneLine(Phrases.Composed(Options.Columns[setting]));
        if (title == given)
        {
            return ColumnKind.BestFit + 3;
        }

        if (title.Equals(given, StringComparison.OrdinalIgnoreCase))
        {
            return ColumnKind.BestFit + 2;
        }

        var letters = Letters(title);
        var isAlike = letters.Length > 0 && letters.Equals(Letters(given), StringComparison.OrdinalIgnoreCase);
        return isAlike ? ColumnKind.BestFit + 1 : 0;
    }

    // Without spaces, dots, hyphens and a footnote's star. Signs such as $ and % tell columns apart, and stay.
    private static string Letters(string title) =>
        string.Concat(title.Where(character => !" .-*:_".Contains(character)));

    private string Titles(IEnumerable<int> columns) =>
        string.Join(", ", columns.Where(column => !Row[column].IsBlank).Take(ListedTitles).Select(Title));
}
