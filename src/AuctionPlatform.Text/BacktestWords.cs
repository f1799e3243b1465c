using System.Globalization;
using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>What the command line and the console say about a backtest.</summary>
public static class BacktestWords
{
    /// <summary>The rounds that a row is about. It holds their currency as it is.</summary>
    public static string Market(BacktestRow row)
    {
        var kind = row.Direction == Direction.Sale ? "Sales" : "Procurement";
        return row.Currency is null ? $"{kind} with no currency" : $"{kind} in {row.Currency}";
    }

    /// <summary>A row's revenue against the recorded one in whole percent; empty if they cannot be compared.</summary>
    public static string Change(BacktestRow row, BacktestRow recorded)
    {
        if (row.IsAsRecorded || row.Rounds != recorded.Rounds || recorded.Revenue.Sign == 0)
        {
            return "";
        }

        var change = (PlainWords.Roughly(row.Revenue) / PlainWords.Roughly(recorded.Revenue)) - 1;
        return change.ToString("+#,0%;-#,0%;0%", CultureInfo.InvariantCulture);
    }

    /// <summary>Why the totals are no forecast, and which rounds they lack.</summary>
    public static IEnumerable<string> Warnings(IReadOnlyList<BacktestRow> rows)
    {
        if (rows.Count == 0)
        {
            yield break;
        }

        yield return "Bids under a past reserve (in procurement, over it) were never recorded, "
            + "so a looser reserve is tried without the bidders that it would have let in.";
        yield return "Bidders who know that their bids set tomorrow's reserve may shade them. "
            + "Each round is truthful on its own, but a series that learns from the bids is not.";

        var damaged = rows.Where(row => row.IsAsRecorded).Sum(row => row.Skipped ?? 0);
        if (damaged > 0)
        {
            yield return $"Every row leaves out {PlainWords.Count(damaged, "damaged round")}. "
                + "'auction rounds replay --all' names each.";
        }

        var markets = rows.GroupBy(row => (row.Currency, row.Direction));
        if (markets.Any(market => market.DistinctBy(row => row.Rounds).Count() > 1))
        {
            yield return "Some rows cover fewer rounds: "
                + "nash-personal needs the bidders' own weights, and takes no number of winners.";
        }
    }
}
