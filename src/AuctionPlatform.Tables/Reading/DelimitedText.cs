using CsvHelper;

namespace AuctionPlatform.Tables;

/// <summary>
/// CSV, TSV and their kin. The extension is not trusted: the separator is the one under which a header appears.
/// </summary>
internal static class DelimitedText
{
    // Of readings that fit equally the first wins. The comma is last, since it may be a decimal mark.
    private static readonly char[] Separators = ['\t', ';', '|', ','];

    /// <summary>The text as it reads under each separator.</summary>
    public static IEnumerable<Sheet> Readings(string name, string text) =>
        Separators
            .Where(separator => separator == ',' || text.Contains(separator))
            .Select(separator => new Sheet(name, separator, Rows(text, separator)));

    private static IEnumerable<Row> Rows(string text, char separator)
    {
        var hasBrokenQuote = false;
        using var reader = CsvReader.FromText(
            text,
            new CsvReaderOptions
            {
                Separator = separator,
                HasHeader = false,
                SkipEmptyLines = false,
                TrimWhitespace = true,

                // A quote inside a field, as in 27" screen, is only a character. But it hides any later fault of
                // its row, so it passes only in a row of one line.
                OnMalformedRecord = malformed =>
                    hasBrokenQuote |=
                        malformed.Reason != CsvMalformedReason.StrayQuote
                        || malformed.RawRecord.AsSpan().ContainsAny('\r', '\n'),
            }
        );
        for (var number = 1; reader.Read(); number++)
        {
            var row = new Row(number, Array.ConvertAll(reader.Current.ToArray(), Cell.OfText))
            {
                HasBrokenQuote = hasBrokenQuote,
            };
            hasBrokenQuote = false;
            if (!row.IsBlank || row.HasBrokenQuote)
            {
                yield return row;
            }
        }
    }
}
