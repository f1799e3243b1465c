using System.Globalization;
using AuctionPlatform.Domain.Bills;

namespace AuctionPlatform.Tables;

/// <summary>
/// Bills for a spreadsheet or an accounting system: a row for each line, dated in UTC. It has no name, since a name may
/// change and a past month's file must not.
/// </summary>
public static class BillsCsv
{
    public static string[] Header =>
        [
            "bidder",
            "date",
            "at",
            "kind",
            "round",
            "direction",
            "currency",
            "quantity",
            "forecast",
            "amount",
            "reason",
            "by",
            "id",
        ];

    public static string?[] Row(BillLine line) =>
        [
            CsvText.Inert(line.Bidder),
            line.At.UtcDateTime.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            line.At.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture),
            line.Kind.ToString().ToLowerInvariant(),
            CsvText.Inert(line.Round ?? ""),
            line.Direction.ToString().ToLowerInvariant(),
            CsvText.Inert(line.Currency ?? ""),
            $"{line.Quantity}",
            $"{line.Forecast}",
            line.Amount,
            CsvText.Inert(PrunedWords.Of(line.Pruned) ?? line.Reason ?? ""),
            CsvText.Inert(line.By ?? ""),
            CsvText.Inert(line.Id ?? ""),
        ];
}
