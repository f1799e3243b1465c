using AuctionPlatform.Domain;

namespace AuctionPlatform.EventStore;

/// <summary>
/// A period's ends as parameters of a query. Npgsql sends the least and the greatest time as infinities.
/// </summary>
public static class PeriodBounds
{
    public static DateTimeOffset Start(this Period period) => RoundedUp(period.From ?? DateTimeOffset.MinValue);

    public static DateTimeOffset End(this Period period) => RoundedUp(period.To ?? DateTimeOffset.MaxValue);

    // Stored times are whole microseconds. A bound between two of them must compare as the later one does.
    private static DateTimeOffset RoundedUp(DateTimeOffset time)
    {
        const long microsecond = TimeSpan.TicksPerMicrosecond;
        var ticks = (time.UtcTicks + microsecond - 1) / microsecond * microsecond;
        return new(Math.Min(ticks, DateTimeOffset.MaxValue.UtcTicks), TimeSpan.Zero);
    }
}
