using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Series;

/// <summary>When a series opens its rounds, and the time zone of that and of its budgets.</summary>
/// <param name="Cron">Five fields, or six with seconds first. Without it the series only draws.</param>
/// <param name="Zone">An IANA name, such as <c>Europe/Berlin</c>. It is <c>UTC</c> unless given.</param>
/// <param name="OpenSeconds">How long each round takes bids.</param>
public sealed record Schedule(string? Cron = null, string? Zone = null, int? OpenSeconds = null)
{
    /// <summary>The zone of a series that names none.</summary>
    public const string Utc = "UTC";

    /// <summary>The rules of its zone.</summary>
    /// <exception cref="InvalidAuctionException">This machine knows no such IANA zone.</exception>
    public TimeZoneInfo FindZone() =>
        TimeZoneInfo.TryFindSystemTimeZoneById(Zone ?? Utc, out var zone) && zone.HasIanaId
            ? zone
            : throw new InvalidAuctionException(
                $"The zone must be an IANA name, such as Europe/Berlin, and '{Zone}' is not."
            );

    /// <summary>The date of a time in its zone.</summary>
    public DateOnly DayOf(DateTimeOffset time) =>
        DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(time, FindZone()).DateTime);

    /// <summary>The deadline of the round that opens at a time.</summary>
    public DateTimeOffset DeadlineOf(DateTimeOffset opensAt) => Times.After(opensAt, OpenSeconds ?? 0);
}
