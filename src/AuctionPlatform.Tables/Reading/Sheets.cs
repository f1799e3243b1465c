using System.Text.RegularExpressions;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Opens a file by its content, whatever its extension says.</summary>
internal static partial class Sheets
{
    /// <summary>The sheets that may hold the table: a workbook's, or a text under each separator.</summary>
    /// <param name="contents">What the rows are. A sheet with that title is preferred.</param>
    /// <param name="mayBeSpaced">Whether spaces may part columns. In a mere list of names they do not.</param>
    public static List<Sheet> Of(InputFile file, string contents, TableOptions options, bool mayBeSpaced = false)
    {
        if (file.IsWorkbook)
        {
            return Chosen(file, Workbook.Read(file, options.MaxRows), contents, options);
        }

        if (file.Bytes.Span.StartsWith("%PDF-"u8))
        {
            throw new InvalidAuctionException(
                $"{file.Name} is a PDF. Copy its table into a spreadsheet, and save that as xlsx or CSV."
            );
        }

        var text = TextDecoding.ToText(file, options);
        if (Markup().IsMatch(text))
        {
            throw new InvalidAuctionException(
                $"{file.Name} is a web page or XML. Open it in a spreadsheet program, and save it as xlsx or CSV."
            );
        }

        List<Sheet> readings = [.. DelimitedText.Readings(file.Name, text)];
        if (mayBeSpaced && SpacedText.Reading(file.Name, text) is { } spaced)
        {
            readings.Add(spaced);
        }

        return readings;
    }

    private static List<Sheet> Chosen(
        InputFile file,
        List<(string Title, Sheet Sheet)> sheets,
        string contents,
        TableOptions options
    )
    {
        var wanted = options.Sheet ?? contents;
        var named = sheets.FindAll(sheet => wanted.Equals(sheet.Title, StringComparison.OrdinalIgnoreCase));
        if (named.Count > 0)
        {
            return named.ConvertAll(sheet => sheet.Sheet);
        }

        if (options.Sheet is not null)
        {
            var titles = Phrases.List(sheets.ConvertAll(sheet => $"'{sheet.Title}'"), most: 50);
            throw new InvalidAuctionException($"{file.Name} has no sheet '{wanted}'. Its sheets are {titles}.");
        }

        return sheets.ConvertAll(sheet => sheet.Sheet);
    }

    // Many sites export a web page under the extension xls.
    [GeneratedRegex(@"\A\s*<(\?xml|!doctype|html|table|head|meta)[\s>]", RegexOptions.IgnoreCase)]
    private static partial Regex Markup();
}
