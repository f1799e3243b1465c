using AuctionPlatform.Domain.Accounts;

namespace AuctionPlatform.Cli;

/// <summary>One bidder's awards and totals as harmless text, with no line break at the end.</summary>
internal static class StatementReport
{
    public static string Of(Statement statement)
    {
        var totals = statement
            .Totals.Select(total => Sentence(statement.Bidder, total))
            .DefaultIfEmpty($"'{statement.Bidder}' has no awards.");
        return Awards(statement.Items) + Environment.NewLine + TerminalText.Lines(["", .. totals]);
    }

    private static string Awards(IEnumerable<StatementLine> lines) =>
        TextTable.Of(["Round", "Settled", ">Rank", ">Bid", ">Weight", "", ">Charge", "", "Goods"], lines, line =>
            [
                PrunedWords.Of(line.Pruned) ?? line.Round,
                RoundReport.Time(line.SettledAt),
                .. line.Pruned is null
                    ? [$"{line.Rank}", $"{line.Amount}", OutcomeReport.Size(line.Weight, line.Unit)]
                    : (string[])["", "", ""],
                ChargesReport.Verb(line.Direction),
                line.Charge,
                line.Currency,
                OutcomeReport.ShortList(line.Goods),
            ]
        );

    private static string Sentence(string bidder, StatementTotal total)
    {
        var money = $"{total.Charge} {total.Currency}".TrimEnd();
        var awards = PlainWords.Count(total.Awards, "round");
        return $"In all, '{bidder}' {ChargesReport.Verb(total.Direction)} {money} for {awards}.";
    }
}
