namespace AuctionPlatform.Server.Tests.Support;

/// <summary>A clock that runs, and can also jump ahead, so that no test races a deadline or waits for one.</summary>
public sealed class JumpingClock : TimeProvider
{
    private long _aheadTicks;

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow().AddTicks(Volatile.Read(ref _aheadTicks));

    public void Jump(TimeSpan by) => Interlocked.Add(ref _aheadTicks, by.Ticks);
}
