using System.Globalization;

namespace AuctionPlatform.Domain.Rounds;

internal static class Times
{
    /// <summary>A time in a sentence: RFC 3339, in UTC.</summary>
    public static string? Text(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture);
}
