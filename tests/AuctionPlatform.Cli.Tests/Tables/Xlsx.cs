using System.IO.Compression;
using System.Security;
using System.Text;

namespace AuctionPlatform.Cli.Tests;

/// <summary>Writes the least workbook that spreadsheets open.</summary>
internal static class Xlsx
{
    private const string Schemas = "http://schemas.openxmlformats.org";

    /// <summary>
    /// Rows part at line breaks and cells at bars. A cell is text, or after <c>=</c> a stored number, or after <c>!</c>
    /// an error.
    /// </summary>
    public static byte[] Of(params (string Title, string Rows)[] sheets)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            var titles = sheets.Select((sheet, i) => $"<sheet name='{sheet.Title}' sheetId='{i + 1}' r:id='r{i}'/>");
            var links = sheets.Select(
                (_, i) =>
                    $"<Relationship Id='r{i}' Type='{Schemas}/officeDocument/2006/relationships/worksheet' Target='worksheets/sheet{i + 1}.xml'/>"
            );
            var namespaces =
                $"xmlns='{Schemas}/spreadsheetml/2006/main' xmlns:r='{Schemas}/officeDocument/2006/relationships'";
            Add(zip, "xl/workbook.xml", $"<workbook {namespaces}><sheets>{string.Concat(titles)}</sheets></workbook>");
            Add(
                zip,
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='{Schemas}/package/2006/relationships'>{string.Concat(links)}</Relationships>"
            );
            foreach (var (i, sheet) in sheets.Index())
            {
                var rows = string.Concat(sheet.Rows.Split('\n').Select(Row));
                Add(
                    zip,
                    $"xl/worksheets/sheet{i + 1}.xml",
                    $"<worksheet xmlns='{Schemas}/spreadsheetml/2006/main'><sheetData>{rows}</sheetData></worksheet>"
                );
            }
        }

        return bytes.ToArray();
    }

    private static string Row(string cells, int index) =>
        $"<row r='{index + 1}'>{string.Concat(cells.Split('|').Select((cell, column) => Cell($"{(char)('A' + column)}{index + 1}", cell)))}</row>";

    private static string Cell(string address, string content) =>
        content switch
        {
            "" => "",
            ['=', .. var number] => $"<c r='{address}'><v>{number}</v></c>",
            ['!', .. var error] => $"<c r='{address}' t='e'><v>{error}</v></c>",
            _ => $"<c r='{address}' t='inlineStr'><is><t>{SecurityElement.Escape(content)}</t></is></c>",
        };

    private static void Add(ZipArchive zip, string name, string xml)
    {
        using var part = zip.CreateEntry(name).Open();
        part.Write(Encoding.UTF8.GetBytes(xml));
    }
}
