using System.Globalization;

namespace AuctionPlatform.Domain.Rounds;

internal static class Times
{
    /// <summary>A time in a sentence: RFC 3339, in UTC.</summary>
    public static string? Text(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture);

    /// <summary>So much later, or the last time that there is. The time may come from a log that nobody has checked.</summary>
    public static DateTimeOffset After(DateTimeOffset time, int seconds) =>
        (DateTimeOffset.MaxValue - time).TotalSeconds > seconds + 1.0
            ? time.ToUniversalTime().AddSeconds(seconds)
            : DateTimeOffset.MaxValue;
}
