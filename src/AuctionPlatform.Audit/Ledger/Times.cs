using AuctionPlatform.Domain;

namespace AuctionPlatform.Audit;

/// <summary>Compares times of which one may be absent, as the ends of a period may. An absent one never wins.</summary>
internal static class Times
{
    public static DateTimeOffset Earlier(DateTimeOffset? one, DateTimeOffset other) => one < other ? one.Value : other;

    public static DateTimeOffset Later(DateTimeOffset? one, DateTimeOffset other) => one > other ? one.Value : other;

    public static DateTimeOffset JustAfter(DateTimeOffset time) =>
        time.UtcTicks < DateTimeOffset.MaxValue.UtcTicks ? time.ToUniversalTime().AddTicks(1) : time;

    public static bool Holds(this Period period, DateTimeOffset time)
    {
        var isEarly = time < period.From;
        var isLate = time >= period.To;
        return !isEarly && !isLate;
    }
}
