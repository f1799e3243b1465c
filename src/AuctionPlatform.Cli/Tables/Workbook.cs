using System.Globalization;
using System.IO.Compression;
using System.Xml;
using ExcelDataReader;

namespace AuctionPlatform.Cli;

/// <summary>Excel files, told by their first bytes.</summary>
internal static class Workbook
{
    private const int MaxColumns = 1_000;
    private const int MaxRows = 1_048_576;

    public static bool Is(InputFile file) => IsZip(file) || file.Bytes.Span is [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The visible sheets, by their titles.</summary>
    public static List<(string Title, Sheet Sheet)> Read(InputFile file)
    {
        TextDecoding.RegisterCodePages();
        try
        {
            var bytes = file.Bytes.ToArray();
            var failedCells = IsZip(file) ? FailedCells(bytes) : [];
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            var sheets = new List<(string, Sheet)>();
            do
            {
                if (reader.VisibleState is null or "visible")
                {
                    var name = reader.ResultsCount > 1 ? $"{file.Name}, sheet '{reader.Name}'" : file.Name;
                    sheets.Add((reader.Name, new Sheet(name, null, Rows(reader, failedCells))));
                }
            }
            while (reader.NextResult());
            return sheets;
        }
        catch (Exception error)
        {
            // The reader lets through whatever its zip, XML and index code throws at a damaged file.
            throw new CommandException($"{file.Name} is damaged, locked with a password, or not an Excel workbook. Save it again as xlsx or CSV.", innerException: error);
        }
    }

    private static bool IsZip(InputFile file) => file.Bytes.Span.StartsWith("PK\u0003\u0004"u8);

    private static List<Row> Rows(IExcelDataReader reader, HashSet<string> failedCells)
    {
        var rows = new List<Row>();
        var cells = new List<Cell>();
        for (var number = 1; number <= MaxRows && reader.Read(); number++)
        {
            cells.Clear();
            for (var column = 0; column < Math.Min(reader.FieldCount, MaxColumns); column++)
            {
                var value = reader.GetValue(column);
                cells.Add(value is null && failedCells.Count > 0 && failedCells.Contains($"{Letters(column)}{number}") ? Cell.Failed : CellOf(value));
            }

            if (cells.FindLastIndex(cell => !cell.IsBlank) is >= 0 and var last)
            {
                rows.Add(new Row(number, [.. cells[..(last + 1)]]));
            }
        }

        return rows;
    }

    // A workbook stores 1.1 as the double 1.1000000000000001. The shortest text for that double is what was typed.
    private static Cell CellOf(object? value) => value switch
    {
        null => Cell.Blank,
        double or int => new Cell(Convert.ToString(value, CultureInfo.InvariantCulture)!, IsStoredNumber: true),
        DateTime time => new Cell(time.ToString(time == time.Date ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture)),
        _ => Cell.OfText(Convert.ToString(value, CultureInfo.InvariantCulture)!),
    };

    /// <summary>
    /// The addresses, on any sheet, of errors and of formulas with no saved result. The reader gives them as blank,
    /// and a blank quality would pass for 1.
    /// </summary>
    private static HashSet<string> FailedCells(byte[] bytes)
    {
        var failed = new HashSet<string>();
        using var zip = new ZipArchive(new MemoryStream(bytes));
        foreach (var part in zip.Entries.Where(part => part.FullName == $"xl/worksheets/{part.Name}" && part.Name.EndsWith(".xml", StringComparison.Ordinal)))
        {
            using var xml = XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true });
            var (address, type) = ("", "");
            while (xml.Read())
            {
                if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
                {
                    (address, type) = (xml.GetAttribute("r") ?? "", xml.GetAttribute("t") ?? "n");
                }

                if (xml.NodeType == XmlNodeType.Element && (xml.LocalName, type) is ("c", "e") or ("f", "n"))
                {
                    failed.Add(address);
                }
            }
        }

        return failed;
    }

    private static string Letters(int column) => (column < 26 ? "" : Letters((column / 26) - 1)) + (char)('A' + (column % 26));
}
