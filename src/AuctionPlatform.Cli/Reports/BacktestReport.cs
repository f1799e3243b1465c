using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>A backtest as harmless text: a table for each currency, direction and unit.</summary>
internal static class BacktestReport
{
    private const string AsRecorded = "recorded";

    public static string Of(IReadOnlyList<BacktestRow> rows)
    {
        if (rows.Count == 0)
        {
            return "No settled round matches.";
        }

        var tables = rows.GroupBy(Market.Of).Select(market => Table([.. market]));
        return string.Join(Environment.NewLine + Environment.NewLine, tables);
    }

    private static string Table(BacktestRow[] rows)
    {
        var recorded = rows[0];
        var money = recorded.Direction == Direction.Sale ? ">Revenue" : ">Cost";
        string[] unbought = rows.Any(row => row.Unbought is not null) ? [">Unbought"] : [];
        var table = new TextTable([
            ">Reserve",
            ">Winners",
            "Mechanism",
            ">Rounds",
            money,
            ">Change",
            ">Welfare",
            .. unbought,
        ]);
        foreach (var row in rows)
        {
            table.Add([
                row.Reserve?.ToString() ?? AsRecorded,
                row.MaxWinners?.ToString("N0", null) ?? AsRecorded,
                row.Mechanism ?? AsRecorded,
                $"{row.Rounds:N0}",
                BacktestWords.Figure(row.Revenue, row),
                BacktestWords.Change(row, recorded),
                BacktestWords.Figure(row.Welfare, row),
                .. unbought.Select(_ => $"{row.Unbought}"),
            ]);
        }

        return TerminalText.Harmless(BacktestWords.Heading(recorded)) + Environment.NewLine + table;
    }
}
