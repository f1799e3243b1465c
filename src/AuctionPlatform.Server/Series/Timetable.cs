using AuctionPlatform.Domain.Series;
using Cronos;

namespace AuctionPlatform.Server.Series;

/// <summary>
/// The times of a schedule. They go by the clock on the wall: one that a change of the clocks skips falls just after
/// the change, and one that it repeats falls once.
/// </summary>
internal static class Timetable
{
    /// <summary>How many of the coming openings people are shown.</summary>
    public const int Shown = 5;

    /// <exception cref="InvalidAuctionException">The zone or the expression is wrong, or names no time to come.</exception>
    public static void Check(Schedule schedule, DateTimeOffset now)
    {
        Validation.CheckText(schedule.Cron ?? "", "The schedule's cron");
        _ = schedule.FindZone();
        if (schedule.Cron is not null && !After(schedule, now).Any())
        {
            throw new InvalidAuctionException($"The schedule '{schedule.Cron}' names no time that will ever come.");
        }
    }

    /// <summary>The openings that a series has yet to make or skip, in order.</summary>
    public static IEnumerable<DateTimeOffset> Coming(SeriesState series) =>
        series.Status == SeriesStatus.Active ? After(series.Schedule, series.ScheduledAfter) : [];

    public static DateTimeOffset? Next(SeriesState series) =>
        Coming(series).Select(time => (DateTimeOffset?)time).FirstOrDefault();

    /// <summary>A schedule's times after one, in UTC.</summary>
    public static IEnumerable<DateTimeOffset> After(Schedule schedule, DateTimeOffset time)
    {
        if (schedule.Cron is null)
        {
            yield break;
        }

        var expression = Parse(schedule.Cron);
        var zone = schedule.FindZone();
        var next = expression.GetNextOccurrence(time, zone);
        while (next is { } opensAt)
        {
            yield return opensAt.ToUniversalTime();
            next = expression.GetNextOccurrence(opensAt, zone);
        }
    }

    private static CronExpression Parse(string cron)
    {
        var fields = cron.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Length;
        var rule =
            $"The schedule's cron needs five fields, or six with seconds first, such as '0 9 * * MON'. '{cron}' is not that";
        try
        {
            return fields is 5 or 6
                ? CronExpression.Parse(cron, fields == 6 ? CronFormat.IncludeSeconds : CronFormat.Standard)
                : throw new InvalidAuctionException($"{rule}.");
        }
        catch (Exception wrong) when (wrong is FormatException or ArgumentException or MissingSeedException)
        {
            throw new InvalidAuctionException($"{rule}: {wrong.Message}", wrong);
        }
    }
}
