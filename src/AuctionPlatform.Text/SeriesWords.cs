using System.Globalization;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>A series as the command line and the console state it. The sentences hold users' text as it is.</summary>
public static class SeriesWords
{
    /// <summary>What a bidder gives up by leaving a standing bid.</summary>
    public const string Exposure = "Staff can see a standing bid once its first round has settled.";

    /// <summary>The same, for a budget.</summary>
    public const string Shading =
        "A budget covers draws alone. Each round is truthful, but if your budget runs out, a lower bid may get you more for it.";

    /// <summary>Whether its bids may have a budget.</summary>
    public static bool TakesBudget(RoundTerms terms) =>
        terms is { Billing: BillingBasis.Delivery, Direction: Direction.Sale };

    /// <summary>The terms of its next round.</summary>
    public static IEnumerable<TermLine> TermsOf(SeriesView series, string? viewer = null)
    {
        var round = new RoundView(
            new(series.Id, 0, series.CreatedAt, series.ToTerms(), MechanismVersion: 0, BidSource.Bidders)
        );
        return TermWords.Of(round, viewer);
    }

    /// <summary>Such as "0.85 EUR per click, for at most 300 clicks a round, with a budget for draws of 50.00 EUR a day".</summary>
    public static string Bid(Terms terms, SeriesBid bid, Exact? amount)
    {
        var price = amount is null
            ? "an amount that only the key which placed it sees"
            : $"{Words.Money(amount, terms)} {Words.Per(terms)}";
        var capacity = bid.Capacity is { } most ? $", for at most {Words.Units(most, terms.Unit)} a round" : "";
        var budget = bid.Budget is { } limit ? $", with a budget for draws of {Budget(terms, limit)}" : "";
        return price + capacity + budget;
    }

    public static string Budget(Terms terms, Budget budget) =>
        $"{Words.Money(budget.Amount, terms)} a {Period(budget)}";

    public static string Spending(SeriesView series, Spending spending)
    {
        var when = spending.Budget.Per == BudgetPeriod.Day ? "today" : $"this {Period(spending.Budget)}";
        var spent =
            $"You have spent {Words.Charge(spending.Spent, series.Currency)} of {Words.Money(spending.Budget.Amount, series)} {when}.";
        if (spending.Waived is { } waived)
        {
            spent +=
                $" Deliveries worth {Words.Charge(waived, series.Currency)} more came late and were free, but count towards your budget.";
        }

        var next = spending.LastDay.AddDays(1).ToString("d MMM yyyy", CultureInfo.InvariantCulture);
        return Exact.Parse(spending.Left).Sign > 0
            ? spent
            : $"{spent} You sit out until {next}, {ScheduleWords.Zone(series.Schedule)}.";
    }

    /// <summary>An entry of the log in a few words.</summary>
    public static string Describe(SeriesEntry entry)
    {
        var words = entry switch
        {
            SeriesCreated created => $"Created. {ScheduleWords.Of(created.Schedule)}",
            SeriesAmended amended => $"Amended. {amended.Reason}".TrimEnd(),
            SeriesBid bid => $"{bid.Bidder} set its standing bid",
            SeriesWithdrawal withdrawal => $"{withdrawal.Bidder} withdrew its standing bid",
            SeriesPaused => "Paused",
            SeriesResumed => "Resumed",
            SeriesOpened opened => $"Opened the round {opened.Round}",
            SeriesSkipped skipped => FormattableString.Invariant(
                $"Skipped {PlainWords.Count(skipped.Count, "opening")}, from {skipped.First:u}, as no node ran in time"
            ),
            _ => "Ended",
        };
        return entry.By is null ? words : $"{words} (by {entry.By})";
    }

    private static string Period(Budget budget) => $"{budget.Per}".ToLowerInvariant();
}
