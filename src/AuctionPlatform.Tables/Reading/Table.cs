using System.Text;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>A file's rows of data, each with a unique name and a number.</summary>
internal sealed class Table
{
    // Past the end of every row, where all cells are blank.
    private const int AbsentColumn = int.MaxValue / 2;

    private readonly int _nameColumn;
    private readonly ColumnKind _nameKind;

    public Table(InputFile file, ColumnKind name, ColumnKind number, TableOptions options, bool needsNumber = true)
    {
        Header = Header.Find(file.Name, SheetsOf(file, options), name, number, options);
        (_nameKind, _nameColumn) = (name, Header.Require(name));
        NumberColumn = needsNumber ? Header.Require(number) : Header.Optional(number) ?? AbsentColumn;
        if (_nameColumn == NumberColumn)
        {
            throw Sheet.Fault(
                Header.Row,
                $"one column cannot be both the {name.Name} and the {number.Name}. Choose with {options.NameOf(name.Setting)}."
            );
        }

        Rows = new DataRows(Header, _nameColumn, NumberColumn).Read(options.MaxRows);
        if (needsNumber && Rows.Find(row => row[NumberColumn].IsBlank) is { } blank)
        {
            throw Sheet.Fault(blank, $"the {number.Name} is empty.");
        }
    }

    public Header Header { get; }

    public int NumberColumn { get; }

    public int OptionalColumn(ColumnKind kind) => Header.Optional(kind) ?? AbsentColumn;

    public List<Row> Rows { get; }

    public Sheet Sheet => Header.Sheet;

    public TableOptions Options => Header.Options;

    /// <summary>Joins letters with their accents, which macOS saves apart, so that names that look equal are equal.</summary>
    public static string Composed(string text)
    {
        try
        {
            return Ascii.IsValid(text) ? text : text.Normalize();
        }
        catch (ArgumentException)
        {
            // It is not Unicode. Where that matters, the check of the name says so.
            return text;
        }
    }

    public string[] Names()
    {
        var rowsByName = new Dictionary<string, int>(Rows.Count);
        return
        [
            .. Rows.Select(row =>
            {
                var name = NameIn(row);
                return rowsByName.TryAdd(name, row.Number)
                    ? name
                    : throw Sheet.Fault(
                        row,
                        $"the {_nameKind.Name} {row[_nameColumn]} is named twice, here and in row {rowsByName[name]}."
                    );
            }),
        ];
    }

    /// <summary>The values of each of these columns. They are read together, since a file is saved with one decimal mark.</summary>
    public Exact?[][] Numbers(params IEnumerable<(int Column, string Noun)> wanted)
    {
        var columns = wanted.Select(one => new NumberColumn(this, one.Column, one.Noun)).ToList();
        var shown = columns.Select(column => column.ShownMark).Where(mark => mark is not null).Distinct().ToList();
        return [.. columns.Select(column => column.Values(shown is [var only] ? only : null))];
    }

    public InvalidAuctionException Fault(Row row, InvalidAuctionException error) =>
        Sheet.Fault(row, $"the {char.ToLowerInvariant(error.Message[0])}{error.Message[1..]}");

    private static List<Sheet> SheetsOf(InputFile file, TableOptions options)
    {
        if (!file.IsWorkbook)
        {
            return [.. DelimitedText.Readings(file.Name, TextDecoding.ToText(file, options))];
        }

        var sheets = Workbook.Read(file, options.MaxRows);
        var named = sheets.FindAll(sheet =>
            string.Equals(sheet.Title, options.Sheet ?? options.Contents, StringComparison.OrdinalIgnoreCase)
        );
        return named.Count == 0 && options.Sheet is not null
            ? throw new InvalidAuctionException(
                $"{file.Name} has no sheet '{options.Sheet}'. Its sheets are {string.Join(", ", sheets.Select(sheet => $"'{sheet.Title}'"))}."
            )
            : (named.Count > 0 ? named : sheets).ConvertAll(sheet => sheet.Sheet);
    }

    private string NameIn(Row row)
    {
        var cell = row[_nameColumn];
        try
        {
            Validation.CheckText(cell.Text, _nameKind.Name);
        }
        catch (InvalidAuctionException error)
        {
            throw Fault(row, error);
        }

        return cell.IsBlank || cell == Cell.Failed
            ? throw Sheet.Fault(row, $"the {_nameKind.Name} is {(cell.IsBlank ? "empty" : cell)}.")
            : Composed(cell.Text);
    }
}
