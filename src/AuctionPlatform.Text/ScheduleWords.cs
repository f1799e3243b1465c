using System.Globalization;
using AuctionPlatform.Domain.Series;

namespace AuctionPlatform.Text;

/// <summary>A way to repeat that people can choose by name.</summary>
/// <param name="Name">Its value in a flag or a form.</param>
/// <param name="Words">How a sentence about it begins.</param>
/// <param name="Days">The last three fields of its expression.</param>
public sealed record Repetition(string Name, string Words, string Days)
{
    public string CronAt(TimeOnly time) => FormattableString.Invariant($"{time.Minute} {time.Hour} {Days}");
}

/// <summary>Schedules in words, both ways.</summary>
public static class ScheduleWords
{
    private static readonly (string Unit, int Seconds)[] Spans =
    [
        ("day", 86_400),
        ("hour", 3_600),
        ("minute", 60),
        ("second", 1),
    ];

    public static IReadOnlyList<Repetition> Repetitions { get; } =
    [
        .. Enumerable.Range(1, 7).Select(day => Weekly((DayOfWeek)(day % 7))),
        new("day", "Every day", "* * *"),
        new("weekday", "Every day from Monday to Friday", "* * 1-5"),
        new("month", "On the first of every month", "1 * *"),
    ];

    public static Repetition? Named(string name) =>
        Repetitions.FirstOrDefault(one => one.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The choice that gives an expression, or null if none does.</summary>
    public static (Repetition Repetition, TimeOnly At)? Recognise(string? cron)
    {
        if (cron?.Split(' ', 3, StringSplitOptions.RemoveEmptyEntries) is not [var minute, var hour, var days])
        {
            return null;
        }

        var numbered = Enum.GetValues<DayOfWeek>()
            .Aggregate(days, (text, day) =>
                text.Replace($"{day}"[..3], $"{day:D}", StringComparison.OrdinalIgnoreCase)
            );
        var repetition = Repetitions.FirstOrDefault(one => one.Days == numbered);
        return repetition is not null && TimeOf($"{hour}:{minute.PadLeft(2, '0')}") is { } at ? (repetition, at) : null;
    }

    /// <summary>Reads a time of day such as 09:00. Null if it is none.</summary>
    public static TimeOnly? TimeOf(string text) =>
        TimeOnly.TryParseExact(text, "H:mm", CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? time
            : null;

    /// <summary>Such as "Every Monday at 09:00, Berlin time, open for 2 days".</summary>
    public static string Of(Schedule schedule)
    {
        if (schedule is not { Cron: { } cron, OpenSeconds: { } seconds })
        {
            return "Only on request";
        }

        var when = Recognise(cron) is var (repetition, at)
            ? FormattableString.Invariant($"{repetition.Words} at {at:HH:mm}")
            : $"By the expression '{cron}'";
        var (count, unit) = SpanOf(seconds);
        return $"{when}, {Zone(schedule)}, open for {PlainWords.Count(count, unit)}";
    }

    /// <summary>Such as "Berlin time", or "UTC".</summary>
    public static string Zone(Schedule schedule) =>
        schedule.Zone?.Split('/') is [not "Etc", .., var city]
            ? $"{city.Replace('_', ' ')} time"
            : schedule.Zone ?? Schedule.Utc;

    /// <summary>A time on the clocks of the schedule's zone, such as "Mon 4 Mar 2030, 09:00".</summary>
    public static string Local(Schedule schedule, DateTimeOffset time)
    {
        var local = TimeZoneInfo.ConvertTime(time, schedule.FindZone());
        return local.ToString(
            local.Second == 0 ? "ddd d MMM yyyy, HH:mm" : "ddd d MMM yyyy, HH:mm:ss",
            CultureInfo.InvariantCulture
        );
    }

    /// <summary>So many seconds in the largest unit that divides them.</summary>
    public static (int Count, string Unit) SpanOf(int seconds)
    {
        var (unit, length) = Spans.First(span => seconds % span.Seconds == 0);
        return (seconds / length, unit);
    }

    /// <summary>The seconds in so many of a unit, which its first letter is enough to name. Null if there is no such unit.</summary>
    public static int? SecondsOf(int count, string unit) =>
        Spans
            .Where(span => unit.Length > 0 && span.Unit.StartsWith(unit, StringComparison.Ordinal))
            .Select(span => (int?)Math.Min((long)count * span.Seconds, int.MaxValue))
            .FirstOrDefault();

    private static Repetition Weekly(DayOfWeek day) => new($"{day}".ToLowerInvariant(), $"Every {day}", $"* * {day:D}");
}
