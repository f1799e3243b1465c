using System.Diagnostics;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.ReadModels;

/// <summary>
/// Holds back those who write faster than the read models follow, so that lag cannot grow. A writer waits in
/// proportion to what all who are waiting would add. So a crowd is stopped, a lone writer hardly notices, and read
/// models that are down stop nobody for good. Bids never come here.
/// </summary>
internal sealed class WriterPace
{
    // Lag peaks at about half as much again, and must stay under 2 s.
    private const double MostLagSeconds = 1.2;

    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan WaitForOneRow = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly ReadModelProgress _progress;
    private readonly SharedCall<bool> _look;
    private volatile bool _isLagging;
    private int _waiting;

    public WriterPace(ReadModelProgress progress)
    {
        _progress = progress;
        _look = new(LookAsync);
    }

    /// <summary>Call it before a write that gives the read models about so many rows.</summary>
    public Task WaitAsync(int rows)
    {
        if (_isLagging)
        {
            return AdmittedRequest.WaitOutsideAsync(WaitWhileLaggingAsync(rows));
        }

        // The answer is for later writers.
        _ = _look.JoinAsync();
        return Task.CompletedTask;
    }

    private async Task WaitWhileLaggingAsync(int rows)
    {
        var started = Stopwatch.GetTimestamp();
        Interlocked.Increment(ref _waiting);
        try
        {
            var mustWait = true;
            while (mustWait)
            {
                mustWait = await _look.JoinAsync() && !HasWaitedEnough();
            }
        }
        finally
        {
            Interlocked.Decrement(ref _waiting);
        }

        bool HasWaitedEnough()
        {
            var waited = Stopwatch.GetElapsedTime(started);
            return waited >= LongestWait || waited >= WaitForOneRow * rows * Volatile.Read(ref _waiting);
        }
    }

    private async Task<bool> LookAsync()
    {
        await Task.Delay(LookInterval);
        try
        {
            _isLagging = (await _progress.LagAsync()).Seconds > MostLagSeconds;
        }
        catch (Exception away) when (Database.IsOutage(away) || away is ObjectDisposedException)
        {
            // The write itself will say so.
            _isLagging = false;
        }

        return _isLagging;
    }
}
