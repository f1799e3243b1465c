using System.Diagnostics;

namespace AuctionPlatform.Server.Sharing;

/// <summary>
/// How many seconds one caller's requests have lately spent in a lane, waiting or running. It only ranks callers, so
/// an update that is lost in a race does no harm.
/// </summary>
internal sealed class Demand
{
    // Long enough that a person's few pages in a row weigh less than the steady asking of one of a crowd.
    private const double HalfLifeSeconds = 2;

    private double _seconds;
    private long _countedAt;

    public double At(long now) =>
        _seconds * double.Exp2(-Stopwatch.GetElapsedTime(_countedAt, now).TotalSeconds / HalfLifeSeconds);

    public void Count(double seconds, long now)
    {
        _seconds = At(now) + seconds;
        _countedAt = now;
    }
}

/// <summary>A request that wants so much of a room.</summary>
internal sealed class Applicant(Demand callers, int size)
{
    private readonly long _cameAt = Stopwatch.GetTimestamp();

    public int Size => size;

    /// <summary>Its caller's demand, with its own so far.</summary>
    public double DemandAt(long now) => callers.At(now) + SecondsUntil(now);

    public void NoteDone()
    {
        var now = Stopwatch.GetTimestamp();
        callers.Count(SecondsUntil(now), now);
    }

    private double SecondsUntil(long now) => Stopwatch.GetElapsedTime(_cameAt, now).TotalSeconds;
}
