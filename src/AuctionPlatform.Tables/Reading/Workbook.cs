using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using AuctionPlatform.Mechanisms;
using ExcelDataReader;

namespace AuctionPlatform.Tables;

/// <summary>Excel files. A small one can unpack to a vast sheet, so its size is checked before it is read.</summary>
internal sealed partial class Workbook
{
    public const int MaxSheets = 1_000;

    private const int MaxColumns = 1_000;
    private const long MaxSpannedCells = 50_000_000;
    private const long MaxUnpackedBytes = 400_000_000;
    private const long UnpackedBytesPerRow = 1_000;

    // A filled cell takes more than this in a file, so only rows that are mostly gaps reach the limit that follows.
    private const int BytesPerCell = 20;

    private readonly InputFile _file;
    private readonly long _maxBytes;
    private readonly Dictionary<string, Currency?> _currencyByFormat = [];
    private long _spannedCells;
    private long _heldCells;

    private Workbook(InputFile file, int maxRows)
    {
        _file = file;
        _maxBytes = Math.Min(maxRows * UnpackedBytesPerRow, MaxUnpackedBytes);
    }

    /// <summary>The visible sheets, by their titles.</summary>
    public static List<(string Title, Sheet Sheet)> Read(InputFile file, int maxRows)
    {
        TextDecoding.RegisterCodePages();
        try
        {
            return new Workbook(file, maxRows).ReadSheets();
        }
        catch (Exception error) when (error is not InvalidAuctionException)
        {
            // The reader lets through whatever its zip, XML and index code throws at a damaged file.
            throw new InvalidAuctionException(
                $"{file.Name} is damaged, locked with a password, or not an Excel workbook. "
                    + "Save it again as xlsx or CSV.",
                error
            );
        }
    }

    public static InvalidAuctionException PastLimit(FormattableString sentence) =>
        new(FormattableString.Invariant(sentence)) { PastLimit = true };

    private List<(string Title, Sheet Sheet)> ReadSheets()
    {
        var bytes = _file.Bytes.ToArray();
        var failedCells = _file.IsZip ? Inspect(bytes) : [];
        using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
        var sheets = new List<(string, Sheet)>();
        do
        {
            if (reader.VisibleState is null or "visible")
            {
                var name = reader.ResultsCount > 1 ? $"{_file.Name}, sheet '{reader.Name}'" : _file.Name;
                var rows = Rows(reader, failedCells.GetValueOrDefault(reader.Name, []));
                sheets.Add((reader.Name, new Sheet(name, null, rows) { HidesErrors = !_file.IsZip }));
            }
        } while (reader.NextResult());
        return sheets;
    }

    private Dictionary<string, HashSet<string>> Inspect(byte[] bytes)
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        XlsxPackage.RequireSmall(_file, zip, _maxBytes);
        XlsxPackage.RequireExcel(_file, zip);
        return XlsxPackage.FailedCells(zip);
    }

    private List<Row> Rows(IExcelDataReader reader, HashSet<string> failedCells)
    {
        _spannedCells += (long)reader.RowCount * Math.Max(reader.FieldCount, 1);
        RequireCellsWithin(_spannedCells, MaxSpannedCells);

        var rows = new List<Row>();
        var cells = new Cell[Math.Min(reader.FieldCount, MaxColumns)];
        for (var number = 1; reader.Read(); number++)
        {
            for (var column = 0; column < cells.Length; column++)
            {
                var mayHaveFailed = failedCells.Count > 0 && reader.GetValue(column) is null;
                var hasFailed = mayHaveFailed && failedCells.Contains($"{Letters(column)}{number}");
                cells[column] = hasFailed ? Cell.Failed : CellAt(reader, column);
            }

            var width = Array.FindLastIndex(cells, cell => !cell.IsBlank) + 1;
            _heldCells += width;
            RequireCellsWithin(_heldCells, _maxBytes / BytesPerCell);
            if (width > 0)
            {
                rows.Add(new Row(number, cells[..width]));
            }
        }

        return rows;
    }

    private void RequireCellsWithin(long cells, long limit)
    {
        if (cells > limit)
        {
            throw PastLimit($"{_file.Name} spans more than the limit of {limit:N0} cells. Save its table as CSV.");
        }
    }

    private Cell CellAt(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => Cell.Blank,
            double number => StoredNumber(number, reader.GetNumberFormatString(column)),
            int number => StoredNumber(number, reader.GetNumberFormatString(column)),
            DateTime time => new Cell(
                time.ToString(time == time.Date ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture)
            ),
            var other => Cell.OfText(Convert.ToString(other, CultureInfo.InvariantCulture)!),
        };

    /// <summary>
    /// =1.1*3000 is stored as 3300.0000000000005, and shown to 15 digits. A whole number keeps all of its digits,
    /// as it may be an id.
    /// </summary>
    private Cell StoredNumber(double number, string? format)
    {
        var text = number.ToString(double.IsInteger(number) ? "R" : "G15", CultureInfo.InvariantCulture);
        return new Cell(text, IsStoredNumber: true) { FormattedAs = CurrencyOf(format ?? "") };
    }

    private Currency? CurrencyOf(string format)
    {
        if (!_currencyByFormat.TryGetValue(format, out var currency))
        {
            var shown = FormatPart().Matches(format.Split(';')[0]).Select(part => part.Groups["shown"].Value);
            currency = Currency.Parse(string.Concat(shown));
            _currencyByFormat.Add(format, currency);
        }

        return currency;
    }

    private static string Letters(int column)
    {
        var last = (char)('A' + (column % 26));
        return column < 26 ? $"{last}" : $"{Letters((column / 26) - 1)}{last}";
    }

    // What a number format shows beside the digits: [$€-407], "kr", \z or $. After _ or *, a character only pads.
    [GeneratedRegex(
        """[_*].|\[\$(?<shown>[^\]-]*)[^\]]*\]|\[[^\]]*\]|"(?<shown>[^"]*)"|\\(?<shown>.)|(?<shown>\p{Sc})"""
    )]
    private static partial Regex FormatPart();
}
