using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>A backtest as harmless text: a table for each currency and direction.</summary>
internal static class BacktestReport
{
    private const string AsRecorded = "recorded";

    public static string Of(IReadOnlyList<BacktestRow> rows)
    {
        if (rows.Count == 0)
        {
            return "No settled round matches.";
        }

        var tables = rows.GroupBy(row => (row.Currency, row.Direction)).Select(market => Market([.. market]));
        return string.Join(Environment.NewLine + Environment.NewLine, tables);
    }

    private static string Market(BacktestRow[] rows)
    {
        var recorded = rows[0];
        var money = recorded.Direction == Direction.Sale ? ">Revenue" : ">Cost";
        var table = new TextTable(">Reserve", ">Winners", "Mechanism", ">Rounds", money, ">Change", ">Welfare");
        foreach (var row in rows)
        {
            table.Add(
                row.Reserve?.ToString() ?? AsRecorded,
                row.MaxWinners?.ToString("N0", null) ?? AsRecorded,
                row.Mechanism ?? AsRecorded,
                $"{row.Rounds:N0}",
                $"{row.Revenue}",
                BacktestWords.Change(row, recorded),
                $"{row.Welfare}"
            );
        }

        return TerminalText.Harmless(BacktestWords.Market(recorded)) + Environment.NewLine + table;
    }
}
