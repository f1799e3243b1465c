using AuctionPlatform.Mechanisms;
using static System.FormattableString;

namespace AuctionPlatform.Tables;

/// <summary>An outcome for a spreadsheet: a row for each award. Money that a private copy lacks is blank.</summary>
public static class OutcomeCsv
{
    public static string[] Header => ["rank", "bidder", "goods", "weight", "amount", "payment", "charge"];

    /// <summary>The header and the rows, with no line break after the last.</summary>
    public static string Of(Outcome outcome) => CsvText.Of([Header, .. Rows(outcome)]);

    public static IEnumerable<string?[]> Rows(Outcome outcome) =>
        outcome.Awards.Select(
            string?[] (award) =>
                [
                    Invariant($"{award.Rank}"),
                    CsvText.Inert(award.Bidder),
                    string.Join(';', award.Goods.Select(CsvText.Inert)),
                    $"{award.Weight}",
                    $"{award.Amount}",
                    $"{award.Payment}",
                    award.Charge,
                ]
        );
}
