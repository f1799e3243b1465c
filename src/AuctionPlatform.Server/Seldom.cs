using System.Diagnostics;

namespace AuctionPlatform.Server;

/// <summary>Lets a line into the log once a minute, so that a lasting fault or a stranger cannot fill it.</summary>
internal sealed class Seldom
{
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(1);

    private long _lastAt;

    public bool IsDue()
    {
        var last = Volatile.Read(ref _lastAt);
        if (last != 0 && Stopwatch.GetElapsedTime(last) < Interval)
        {
            return false;
        }

        return Interlocked.CompareExchange(ref _lastAt, Stopwatch.GetTimestamp(), last) == last;
    }
}
