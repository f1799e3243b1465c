namespace AuctionPlatform.Server;

/// <summary>
/// The time that entries and deadlines go by. It is apart from Orleans's own, so that a test can move it alone.
/// </summary>
public sealed class Clock(TimeProvider time)
{
    /// <summary>In whole microseconds, which PostgreSQL and most languages hold exactly.</summary>
    public DateTimeOffset Now
    {
        get
        {
            var ticks = time.GetUtcNow().UtcTicks;
            return new(ticks - (ticks % TimeSpan.TicksPerMicrosecond), TimeSpan.Zero);
        }
    }

    /// <summary>False if a test moves it, so that a wait which the machine measured says nothing of it.</summary>
    public bool IsReal => time == TimeProvider.System;
}
