using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>A period's charges as harmless text, with no line break at the end.</summary>
internal static class ChargesReport
{
    /// <summary>
    /// The lines and the totals. Each bidder's sum is shown only if the lines are the whole period's.
    /// </summary>
    public static string Of(Charges charges, bool isWhole)
    {
        if (charges.Totals.Count == 0)
        {
            return "No award was settled in that period.";
        }

        List<string> parts = [Lines(charges.Items)];
        if (isWhole)
        {
            parts.Add(ByBidder(charges.Items));
        }

        parts.Add(TerminalText.Lines([.. charges.Totals.Select(Sentence)]));
        return string.Join(Environment.NewLine + Environment.NewLine, parts);
    }

    /// <summary>One total for each currency and direction, as the node gives them.</summary>
    public static IReadOnlyList<StatementTotal> Totals(IEnumerable<ChargeLine> lines) =>
        [
            .. lines
                .GroupBy(
                    line => (CurrencyLabel.Normalize(line.Currency), line.Direction),
                    (_, alike) => Sum([.. alike])
                )
                .OrderBy(total => total.Currency is null)
                .ThenBy(total => total.Currency, StringComparer.Ordinal)
                .ThenBy(total => total.Direction),
        ];

    public static string Verb(Direction direction) => direction == Direction.Sale ? "pays" : "is paid";

    private static StatementTotal Sum(IReadOnlyList<ChargeLine> alike)
    {
        var payment = alike.Aggregate(Exact.Zero, (sum, line) => sum + line.Payment);
        var charge = CurrencyLabel.SumCharges(alike.Select(line => line.Charge));
        return new(
            CurrencyLabel.Normalize(alike[0].Currency),
            alike[0].Direction,
            alike.Sum(line => (long)(line.Pruned ?? 1)),
            payment,
            charge
        );
    }

    private static string Lines(IEnumerable<ChargeLine> lines) =>
        TextTable.Of(["Round", "Settled", "Bidder", "Name", ">Weight", "", ">Charge", ""], lines, line =>
            [
                PrunedWords.Of(line.Pruned) ?? line.Round,
                RoundReport.Time(line.At),
                line.Bidder,
                line.Name,
                line.Pruned is null ? OutcomeReport.Size(line.Weight, line.Unit) : "",
                Verb(line.Direction),
                line.Charge,
                line.Currency,
            ]
        );

    private static string ByBidder(IEnumerable<ChargeLine> lines)
    {
        var table = new TextTable("Bidder", "Name", ">Bids", "", ">In all", "");
        foreach (var own in lines.GroupBy(line => line.Bidder).OrderBy(own => own.Key, StringComparer.Ordinal))
        {
            foreach (var total in Totals(own))
            {
                table.Add(
                    own.Key,
                    own.First().Name,
                    $"{total.Awards}",
                    Verb(total.Direction),
                    total.Charge,
                    total.Currency
                );
            }
        }

        return $"{table}";
    }

    private static string Sentence(StatementTotal total)
    {
        var money = $"{total.Charge} {total.Currency}".TrimEnd();
        var owed = total.Direction == Direction.Sale ? "To pay" : "To be paid";
        return $"{owed} in all: {money} from {PlainWords.Count(total.Awards, "bid")}.";
    }
}
