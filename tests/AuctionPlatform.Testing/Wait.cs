using System.Diagnostics;
using AuctionPlatform.EventStore;

namespace AuctionPlatform.Testing;

/// <summary>Waits for what another process does, with a time-out long enough for a loaded machine.</summary>
public static class Wait
{
    public static TimeSpan Timeout { get; } = TimeSpan.FromMinutes(2);

    /// <summary>For a node, which on a loaded machine would now and then give a lesser answer, such as a stale list.</summary>
    public static ReadTimeouts ReadTimeouts { get; } =
        new()
        {
            CatchUp = Timeout,
            BriefCatchUp = Timeout,
            HiddenRound = Timeout,
            LastAmount = Timeout,
            Readiness = Timeout,
        };

    public static Task UntilAsync(string what, Func<bool> holds) => UntilAsync(what, () => Task.FromResult(holds()));

    public static async Task UntilAsync(string what, Func<Task<bool>> holds)
    {
        for (var began = Stopwatch.GetTimestamp(); !await holds(); await Task.Delay(50))
        {
            if (Stopwatch.GetElapsedTime(began) > Timeout)
            {
                throw new TimeoutException($"Gave up waiting until {what}.");
            }
        }
    }
}
