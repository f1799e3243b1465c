using System.Globalization;

namespace AuctionPlatform.Web.WebConsole.Frame;

/// <summary>The fields of a form that hold times and dates.</summary>
internal static class FormTimes
{
    private const int WidestOffsetMinutes = 14 * 60;
    private const string DateFormat = "yyyy-MM-dd";

    private static readonly string[] TimeFormats = ["yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss"];

    /// <summary>
    /// The script sends the browser's offset on that date beside the time. Without it the time is UTC.
    /// </summary>
    public static DateTimeOffset? Time(this Form form, string field) =>
        form.Read<DateTimeOffset?>(field, text => ParseTime(text, form[$"{field}-offset"]));

    /// <summary>The fields <c>from</c> and <c>to</c>: dates, of which the second is left out. They too are in UTC unless an offset comes with them.</summary>
    public static Period Period(this Form form)
    {
        var period = new Period(form.Day("from"), form.Day("to"));
        if (period.To <= period.From)
        {
            form.Fault("to", "Choose a day after the first. This day itself is left out.");
        }

        return period;
    }

    public static string AsDateField(this DateTimeOffset time) =>
        time.UtcDateTime.ToString(DateFormat, CultureInfo.InvariantCulture);

    public static string AsTimeField(this DateTimeOffset time) =>
        time.UtcDateTime.ToString(TimeFormats[0], CultureInfo.InvariantCulture);

    private static DateTimeOffset? Day(this Form form, string field) =>
        form.Read<DateTimeOffset?>(field, text => StartOf(ParseDate(text), form[$"{field}-offset"]));

    private static DateTimeOffset StartOf(DateTimeOffset utcDay, string offset)
    {
        var isOffset =
            int.TryParse(offset, CultureInfo.InvariantCulture, out var minutes)
            && minutes is >= -WidestOffsetMinutes and <= WidestOffsetMinutes;
        return isOffset && utcDay.Year is > 1 and < 9999 ? utcDay.AddMinutes(-minutes) : utcDay;
    }

    private static DateTimeOffset ParseDate(string text) =>
        DateOnly.TryParseExact(text, DateFormat, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? new DateTimeOffset(date, TimeOnly.MinValue, TimeSpan.Zero)
            : throw new InvalidAuctionException("Write a date, such as 2030-01-31.");

    private static DateTimeOffset ParseTime(string text, string offset)
    {
        var invariant = CultureInfo.InvariantCulture;
        var minutes = int.TryParse(offset, invariant, out var given) ? given : 0;
        var isTime = DateTime.TryParseExact(text, TimeFormats, invariant, DateTimeStyles.None, out var local);
        var isInRange = local.Year is > 1 and < 9999 && minutes is >= -WidestOffsetMinutes and <= WidestOffsetMinutes;
        if (!isTime || !isInRange)
        {
            throw new InvalidAuctionException("Write a date and a time, such as 2030-01-31T17:00.");
        }

        return new DateTimeOffset(local, TimeSpan.FromMinutes(minutes)).ToUniversalTime();
    }
}
