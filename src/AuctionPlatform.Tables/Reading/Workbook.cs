using System.Globalization;
using System.IO.Compression;
using System.Xml;
using AuctionPlatform.Mechanisms;
using ExcelDataReader;

namespace AuctionPlatform.Tables;

/// <summary>Excel files. A small one can unpack to a vast sheet, so its size is checked before it is read.</summary>
internal static class Workbook
{
    private const int MaxColumns = 1_000;
    private const long MaxCells = 50_000_000;
    private const long UnpackedBytesPerRow = 1_000;

    /// <summary>The visible sheets, by their titles.</summary>
    public static List<(string Title, Sheet Sheet)> Read(InputFile file, int maxRows)
    {
        TextDecoding.RegisterCodePages();
        try
        {
            var bytes = file.Bytes.ToArray();
            var failedCells = file.IsZip ? FailedCells(file.Name, bytes, maxRows) : [];
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            var sheets = new List<(string, Sheet)>();
            do
            {
                if (reader.VisibleState is null or "visible")
                {
                    var name = reader.ResultsCount > 1 ? $"{file.Name}, sheet '{reader.Name}'" : file.Name;
                    sheets.Add((reader.Name, new Sheet(name, null, Rows(name, reader, failedCells))));
                }
            } while (reader.NextResult());
            return sheets;
        }
        catch (Exception error) when (error is not InvalidAuctionException)
        {
            // The reader lets through whatever its zip, XML and index code throws at a damaged file.
            throw new InvalidAuctionException(
                $"{file.Name} is damaged, locked with a password, or not an Excel workbook. Save it again as xlsx or CSV.",
                error
            );
        }
    }

    private static List<Row> Rows(string name, IExcelDataReader reader, HashSet<string> failedCells)
    {
        if ((long)reader.RowCount * reader.FieldCount > MaxCells)
        {
            throw PastLimit(
                $"{name} spans more than the limit of {MaxCells:N0} cells. Copy the table to a new workbook."
            );
        }

        var rows = new List<Row>();
        var cells = new List<Cell>();
        for (var number = 1; reader.Read(); number++)
        {
            cells.Clear();
            for (var column = 0; column < Math.Min(reader.FieldCount, MaxColumns); column++)
            {
                var value = reader.GetValue(column);
                cells.Add(
                    value is null && failedCells.Count > 0 && failedCells.Contains($"{Letters(column)}{number}")
                        ? Cell.Failed
                        : CellOf(value)
                );
            }

            if (cells.FindLastIndex(cell => !cell.IsBlank) is >= 0 and var last)
            {
                rows.Add(new Row(number, [.. cells[..(last + 1)]]));
            }
        }

        return rows;
    }

    // A workbook stores 1.1 as the double 1.1000000000000001. The shortest text for that double is what was typed.
    private static Cell CellOf(object? value) =>
        value switch
        {
            null => Cell.Blank,
            double or int => new Cell(Convert.ToString(value, CultureInfo.InvariantCulture)!, IsStoredNumber: true),
            DateTime time => new Cell(
                time.ToString(time == time.Date ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture)
            ),
            _ => Cell.OfText(Convert.ToString(value, CultureInfo.InvariantCulture)!),
        };

    /// <summary>
    /// The addresses, on any sheet, of errors and of formulas with no saved result. The reader gives them as blank,
    /// and a blank quality would pass for 1.
    /// </summary>
    private static HashSet<string> FailedCells(string name, byte[] bytes, int maxRows)
    {
        var failed = new HashSet<string>();
        using var zip = new ZipArchive(new MemoryStream(bytes));
        if (zip.Entries.Sum(part => part.Length) > maxRows * UnpackedBytesPerRow)
        {
            throw PastLimit(
                $"{name} unpacks to more than the limit of {maxRows * UnpackedBytesPerRow:N0} bytes. Save it as CSV."
            );
        }

        foreach (
            var part in zip.Entries.Where(part =>
                part.FullName == $"xl/worksheets/{part.Name}" && part.Name.EndsWith(".xml", StringComparison.Ordinal)
            )
        )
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

    private static InvalidAuctionException PastLimit(FormattableString sentence) =>
        new(FormattableString.Invariant(sentence)) { PastLimit = true };

    private static string Letters(int column) =>
        (column < 26 ? "" : Letters((column / 26) - 1)) + (char)('A' + (column % 26));
}
