using System.Globalization;
using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>What the command line and the console say about a backtest.</summary>
public static class BacktestWords
{
    /// <summary>The rounds that a row is about. It holds their currency as it is.</summary>
    public static string Heading(BacktestRow row)
    {
        var kind = row.Direction == Direction.Sale ? "Sales" : "Procurement";
        var money = row.Currency is null ? $"{kind} with no currency" : $"{kind} in {row.Currency}";
        return row.Unit is null ? money : $"{money}, {UnitWords.Per(row.Unit)}";
    }

    /// <summary>A total, rounded as a charge in the row's currency is.</summary>
    public static string Figure(Exact total, BacktestRow row)
    {
        var terms = new Terms
        {
            Goods = [],
            Currency = row.Currency,
            Direction = row.Direction,
        };
        return Words.Figure(Words.Rounded(total, terms), terms);
    }

    /// <summary>Whether a row's cost is that of other work than was really bought.</summary>
    public static bool BuysOtherWork(BacktestRow row, BacktestRow recorded) => row.Unbought != recorded.Unbought;

    /// <summary>A row's revenue against the recorded one in whole percent; empty if they cannot be compared.</summary>
    public static string Change(BacktestRow row, BacktestRow recorded)
    {
        if (
            row.IsAsRecorded
            || row.Rounds != recorded.Rounds
            || recorded.Revenue.Sign == 0
            || BuysOtherWork(row, recorded)
        )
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

        if (rows.Any(row => row.Unbought is not null))
        {
            yield return "Some terms leave work unbought, and that costs nothing here. "
                + "It is no saving, so no change is given for terms that buy more or less than was recorded.";
        }

        var markets = rows.GroupBy(Market.Of);
        if (markets.Any(market => market.DistinctBy(row => row.Rounds).Count() > 1))
        {
            yield return "Some rows cover fewer rounds: "
                + "nash-personal needs the bidders' own weights, and takes no number of winners. "
                + "A round is also left out where a mechanism would give a bidder more than its capacity.";
        }
    }
}
