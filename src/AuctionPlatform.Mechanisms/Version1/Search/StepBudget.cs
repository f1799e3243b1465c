using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Counts a search's work, so that it stops at the same place on every machine. A step is about one turn of an inner
/// loop.
/// </summary>
internal sealed class StepBudget(long limit, CancellationToken cancel)
{
    /// <summary>A round's step limit, for 64-bit weights.</summary>
    private const long RoundLimit = 600_000_000;

    private const long Endless = long.MaxValue / 16;

    private readonly long _limit = limit;
    private long _stop = limit;
    private long _used;

    /// <summary>Whether the whole limit is spent.</summary>
    public bool IsSpent => _used >= _limit;

    /// <summary>Whether the present turn has steps left.</summary>
    public bool HasSteps => _used < _stop;

    /// <summary>Wider numbers get fewer steps, as each takes longer.</summary>
    public static StepBudget For<T>(Effort effort, CancellationToken cancel)
        where T : struct, IBinaryInteger<T>
    {
        var slowness = default(T) switch
        {
            long => 1,
            Int128 => 2,
            _ => 12,
        };
        return new StepBudget(effort == Effort.Unbounded ? Endless : RoundLimit / slowness, cancel);
    }

    /// <summary>Starts one method's turn of at most so many steps.</summary>
    public void StartTurn(long steps) => _stop = Math.Min(_limit, _used + steps);

    /// <summary>Starts a turn of one part in so many of the limit.</summary>
    public void StartShare(int parts) => StartTurn(_limit / parts);

    /// <summary>Counts the steps, and tells whether the turn goes on.</summary>
    public bool Spend(long steps)
    {
        cancel.ThrowIfCancellationRequested();
        _used += steps;
        return HasSteps;
    }
}
