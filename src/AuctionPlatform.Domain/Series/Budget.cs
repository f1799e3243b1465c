using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Series;

/// <summary>The most that a series' draws may bill one bidder in each period.</summary>
/// <param name="Amount">The sum, in the series' currency.</param>
/// <param name="Per">The period, in the series' zone.</param>
public sealed record Budget(Exact Amount, BudgetPeriod Per)
{
    /// <summary>The days of the period that holds a day, in order.</summary>
    public IEnumerable<DateOnly> DaysAround(DateOnly day)
    {
        var (first, count) = Per switch
        {
            BudgetPeriod.Week => (day.AddDays(-(((int)day.DayOfWeek + 6) % 7)), 7),
            BudgetPeriod.Month => (day.AddDays(1 - day.Day), DateTime.DaysInMonth(day.Year, day.Month)),
            _ => (day, 1),
        };
        var daysThatExist = DateOnly.MaxValue.DayNumber - first.DayNumber + 1;
        return Enumerable.Range(0, Math.Min(count, daysThatExist)).Select(first.AddDays);
    }

    /// <summary>The sum of what each day of the period that holds a day has billed.</summary>
    internal Exact SpentAround(DateOnly day, Func<DateOnly, Exact> spentOn) =>
        DaysAround(day).Aggregate(Exact.Zero, (sum, each) => sum + spentOn(each));
}

/// <summary>How often a budget starts afresh.</summary>
public enum BudgetPeriod
{
    /// <summary>At midnight.</summary>
    Day,

    /// <summary>As Monday begins.</summary>
    Week,

    /// <summary>On the first of the month.</summary>
    Month,
}

/// <summary>Where the deliveries of a draw's award count.</summary>
/// <param name="Series">The series' id.</param>
/// <param name="Day">The date of the draw, in the series' zone.</param>
/// <param name="Budget">That of the bid which won it.</param>
internal sealed record DrawOrigin(string Series, DateOnly Day, Budget? Budget = null);

/// <summary>What a bidder has been billed so far, as far as the next line of a draw depends on it.</summary>
/// <param name="OfAward">Under that draw's award.</param>
/// <param name="OfDay">For the draws of a day, in that series.</param>
/// <param name="Waived">What budgets have taken off the deliveries of that draw's day.</param>
internal sealed record DrawTotals(Exact OfAward, Func<DateOnly, Exact> OfDay, Exact Waived);
