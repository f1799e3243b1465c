using System.IO.Compression;
using System.Xml;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>What the Excel reader does not tell of a zipped workbook: its size, and which formulas failed.</summary>
internal static class XlsxPackage
{
    // Real workbooks unpack to between 5 and 40 times their size. A small one may be as it likes.
    private const int MaxRatio = 100;
    private const long RatioAppliesFromBytes = 20_000_000;

    /// <summary>
    /// Refuses by the sizes that the zip's directory states, with nothing unpacked. They cannot be understated, as
    /// the runtime unpacks no more than is stated.
    /// </summary>
    public static void RequireSmall(InputFile file, ZipArchive zip, long maxBytes)
    {
        var unpacked = zip.Entries.Sum(part => Math.Abs((double)part.Length));
        if (unpacked > maxBytes)
        {
            throw Workbook.PastLimit(
                $"{file.Name} unpacks to more than the limit of {maxBytes:N0} bytes. Save it as CSV."
            );
        }

        if (unpacked > RatioAppliesFromBytes && unpacked > (double)MaxRatio * file.Bytes.Length)
        {
            throw Workbook.PastLimit(
                $"{file.Name} unpacks to more than the limit of {MaxRatio} times its size. Save it as CSV."
            );
        }
    }

    public static void RequireExcel(InputFile file, ZipArchive zip)
    {
        if (zip.GetEntry("mimetype") is not null && zip.GetEntry("content.xml") is not null)
        {
            throw new InvalidAuctionException(
                $"{file.Name} is an OpenDocument file (ods). In LibreOffice, choose File, Save As, "
                    + "and save it as Excel 2007-365 (xlsx) or as CSV."
            );
        }

        if (zip.GetEntry("xl/workbook.bin") is not null || zip.GetEntry("Index/Document.iwa") is not null)
        {
            throw new InvalidAuctionException($"{file.Name} is an xlsb or Numbers file. Save it as xlsx or CSV.");
        }
    }

    /// <summary>
    /// For each sheet's title, the addresses of its errors and of its formulas with no saved result. The reader gives
    /// them as blank, and a blank quality would pass for 1.
    /// </summary>
    public static Dictionary<string, HashSet<string>> FailedCells(ZipArchive zip)
    {
        var targets = Attributes(zip, "xl/_rels/workbook.xml.rels", "Relationship", "Id", "Target");
        var failed = new Dictionary<string, HashSet<string>>();
        var parts = new HashSet<ZipArchiveEntry>();
        foreach (var (title, link) in Attributes(zip, "xl/workbook.xml", "sheet", "name", "id"))
        {
            // A sheet of macros may have no part.
            var target = targets.GetValueOrDefault(link, "");
            if (Part(zip, target.StartsWith('/') ? target[1..] : $"xl/{target}") is not { } part)
            {
                continue;
            }

            // A small file could otherwise have one large part read a thousand times.
            if (!parts.Add(part))
            {
                throw new InvalidDataException("Two sheets share a part.");
            }

            failed[title] = FailedCells(part);
        }

        return failed;
    }

    private static HashSet<string> FailedCells(ZipArchiveEntry sheet)
    {
        var failed = new HashSet<string>();
        var address = "";
        var isNumeric = false;
        using var xml = Open(sheet);
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                address = xml.GetAttribute("r") ?? "";
                var type = xml.GetAttribute("t") ?? "n";
                isNumeric = type == "n";
                if (type == "e")
                {
                    failed.Add(address);
                }
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "f" } && isNumeric)
            {
                // It counts only if the reader then finds no value there.
                failed.Add(address);
            }
        }

        return failed;
    }

    /// <summary>One attribute by another, for each element of this name.</summary>
    private static Dictionary<string, string> Attributes(
        ZipArchive zip,
        string path,
        string element,
        string key,
        string value
    )
    {
        var found = new Dictionary<string, string>();
        using var xml = Open(Part(zip, path) ?? throw new InvalidDataException($"It has no {path}."));
        while (xml.Read())
        {
            if (xml.NodeType != XmlNodeType.Element || xml.LocalName != element)
            {
                continue;
            }

            var attributes = new Dictionary<string, string>();
            while (xml.MoveToNextAttribute())
            {
                attributes[xml.LocalName] = xml.Value;
            }

            found.Add(attributes[key], attributes.GetValueOrDefault(value, ""));
            if (found.Count > Workbook.MaxSheets)
            {
                throw Workbook.PastLimit($"The workbook is past the limit of {Workbook.MaxSheets:N0} sheets.");
            }
        }

        return found;
    }

    // Some programs write the names of parts in another case, or with backslashes.
    private static ZipArchiveEntry? Part(ZipArchive zip, string path) =>
        zip.GetEntry(path)
        ?? zip.Entries.FirstOrDefault(part =>
            path.Equals(part.FullName.Replace('\\', '/'), StringComparison.OrdinalIgnoreCase)
        );

    private static XmlReader Open(ZipArchiveEntry part) =>
        XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true });
}
