using System.Diagnostics;

namespace AuctionPlatform.Benchmarks.Mechanisms;

internal static class Timing
{
    /// <summary>The milliseconds of one run that starts with no garbage left by the last.</summary>
    public static double Once(Action work)
    {
        GC.Collect();
        var start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    /// <summary>Runs the work until the runtime has had the calls and the time to compile it fully.</summary>
    public static void WarmUp(Action work)
    {
        var start = Stopwatch.GetTimestamp();
        while (Stopwatch.GetElapsedTime(start).TotalSeconds < 1)
        {
            work();
        }
    }
}
