using System.Globalization;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Repeating;

/// <summary>The fields in which people choose a schedule.</summary>
internal static class ScheduleForm
{
    public const string OnRequest = "request";
    public const string ByExpression = "cron";

    /// <summary>The IANA zones that this machine knows.</summary>
    public static IReadOnlyList<string> Zones { get; } =
    [
        .. TimeZoneInfo
            .GetSystemTimeZones()
            .Select(IanaNameOf)
            .OfType<string>()
            .Order(StringComparer.Ordinal)
            .Prepend(Schedule.Utc)
            .Distinct(),
    ];

    public static void Fill(Form form, Schedule schedule)
    {
        var known = ScheduleWords.Recognise(schedule.Cron);
        var (count, unit) = ScheduleWords.SpanOf(schedule.OpenSeconds ?? (int)TimeSpan.SecondsPerDay);
        form["every"] = known?.Repetition.Name ?? (schedule.Cron is null ? OnRequest : ByExpression);
        form["at"] = known?.At.ToString("HH:mm", CultureInfo.InvariantCulture) ?? "09:00";
        form["cron"] = known is null ? schedule.Cron ?? "" : "";
        form["zone"] = schedule.Zone ?? "";
        form["open-for"] = $"{count}";
        form["open-unit"] = unit;
    }

    /// <summary>Null if a field has a fault.</summary>
    public static Schedule? Read(Form form, DateTimeOffset now)
    {
        var schedule = new Schedule(Zone: form.Text("zone", "The zone") ?? Schedule.Utc);
        if (form["every"] != OnRequest)
        {
            schedule = schedule with { Cron = CronIn(form), OpenSeconds = SecondsIn(form) };
        }

        form.Try("zone", schedule.FindZone);
        var isChecked = !form.HasFaults && form.Try("cron", () =>
            {
                Timetable.Check(schedule, now);
                return true;
            });
        return isChecked ? schedule : null;
    }

    private static string? IanaNameOf(TimeZoneInfo zone) =>
        zone.HasIanaId ? zone.Id
        : TimeZoneInfo.TryConvertWindowsIdToIanaId(zone.Id, out var name) ? name
        : null;

    private static string? CronIn(Form form)
    {
        if (ScheduleWords.Named(form["every"]) is not { } repetition)
        {
            return form["cron"];
        }

        if (ScheduleWords.TimeOf(form["at"]) is { } at)
        {
            return repetition.CronAt(at);
        }

        form.Fault("at", "Write a time of day, such as 09:00.");
        return null;
    }

    private static int? SecondsIn(Form form)
    {
        var seconds = form.Whole("open-for", 1, SeriesLimits.OpenSeconds) is { } count
            ? ScheduleWords.SecondsOf(count, form["open-unit"])
            : null;
        if (seconds is null or > SeriesLimits.OpenSeconds)
        {
            form.Fault("open-for", "Say how long each round takes bids: up to a year.");
        }

        return seconds;
    }
}
