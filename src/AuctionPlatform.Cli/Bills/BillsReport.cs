using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>Bills as harmless text, with no line break at the end.</summary>
internal static class BillsReport
{
    /// <summary>The lines and the totals. Each bidder's sum is shown only if the lines are the whole period's.</summary>
    public static string Of(BillPage bills, bool isWhole)
    {
        if (bills.Totals.Count == 0)
        {
            return "Nothing was billed in that period.";
        }

        List<string> parts = [Lines(bills.Items)];
        if (isWhole)
        {
            parts.Add(ByBidder(bills.Items));
        }

        parts.Add(TerminalText.Lines([.. bills.Totals.Select(Sentence)]));
        return string.Join(Environment.NewLine + Environment.NewLine, parts);
    }

    public static IReadOnlyList<BillTotal> Totals(IEnumerable<BillLine> lines) =>
        BillTotal.Join(lines.Select(line => new BillTotal(line.Currency, line.Direction, line.Amount)));

    public static string Money(string amount, string? currency) => $"{amount} {currency}".TrimEnd();

    private static string Lines(IEnumerable<BillLine> lines) =>
        TextTable.Of(["Dated", "Bidder", "Kind", "Round", ">Quantity", "", ">Amount", "", "Reason"], lines, line =>
            [
                RoundReport.Time(line.At),
                line.Bidder,
                JsonText.NameOf(line.Kind),
                PrunedWords.Of(line.Pruned) ?? line.Round,
                $"{line.Quantity}",
                ChargesReport.Verb(line.Direction),
                line.Amount,
                line.Currency,
                line.Reason,
            ]
        );

    private static string ByBidder(IEnumerable<BillLine> lines)
    {
        var table = new TextTable("Bidder", "", ">In all", "");
        foreach (var own in lines.GroupBy(line => line.Bidder).OrderBy(own => own.Key, StringComparer.Ordinal))
        {
            foreach (var total in Totals(own))
            {
                table.Add(own.Key, ChargesReport.Verb(total.Direction), total.Amount, total.Currency);
            }
        }

        return $"{table}";
    }

    private static string Sentence(BillTotal total) =>
        $"{(total.Direction == Direction.Sale ? "To pay" : "To be paid")} in all: {Money(total.Amount, total.Currency)}.";
}
