using System.Globalization;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Charges for a spreadsheet or a billing system: a row for each award. Dates are in UTC.</summary>
public static class ChargesCsv
{
    public static string[] Header =>
        ["round", "title", "date", "at", "bidder", "name", "direction", "weight", "unit", "charge", "currency"];

    public static string?[] Row(ChargeLine line) =>
        [
            CsvText.Inert(line.Round),
            CsvText.Inert(PrunedWords.Of(line.Pruned) ?? line.Title ?? ""),
            line.At.UtcDateTime.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            line.At.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture),
            CsvText.Inert(line.Bidder),
            CsvText.Inert(line.Name),
            line.Direction.ToString().ToLowerInvariant(),
            $"{line.Weight}",
            CsvText.Inert(line.Unit ?? ""),
            line.Charge,
            CsvText.Inert(CurrencyLabel.Normalize(line.Currency) ?? ""),
        ];
}
