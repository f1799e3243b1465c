using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using AuctionPlatform.Domain;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage;

namespace AuctionPlatform.Grains;

/// <summary>Runs computations off a grain's scheduler. Long ones get a thread of low priority, so that bids keep their latency.</summary>
public sealed class Workers(TaskScheduler? scheduler = null) : IDisposable
{
    private const int LightItems = 1_000;
    private const int LightSearchGoods = 8;
    private const int Niceness = 10;

    private static readonly int Threads = Math.Max(4, Environment.ProcessorCount);

    // Two lanes, so that no flood of previews can delay a settlement.
    private readonly SemaphoreSlim _forRounds = new(Threads);
    private readonly SemaphoreSlim _forRequests = new(Threads);
    private int _requests;

    /// <summary>Whether reading or writing so many items may take longer than a few milliseconds.</summary>
    public static bool IsLong(long items) => items > LightItems;

    /// <summary>Whether settling on these terms may.</summary>
    public static bool IsLong(Terms terms, int bidders) =>
        IsLong((long)terms.Goods.Count + bidders)
        || (bidders > 1 && terms.Goods.Count > LightSearchGoods && terms.Mechanism is not ("round-robin" or "efx"));

    /// <summary>Work that a round cannot do without. It waits its turn, and there is at most one for each round.</summary>
    public Task<T> RunAsync<T>(bool isLong, Func<T> work, CancellationToken cancel = default) =>
        isLong
            ? RunInLaneAsync(_forRounds, work, cancel)
            : Task.Factory.StartNew(
                work,
                cancel,
                TaskCreationOptions.DenyChildAttach,
                scheduler ?? TaskScheduler.Default
            );

    /// <summary>Work that a caller asked for. It is refused when too much is waiting.</summary>
    public async Task<Result<T>> TryRunAsync<T>(bool isLong, Func<Result<T>> work, CancellationToken cancel)
        where T : class
    {
        if (!isLong)
        {
            return work();
        }

        try
        {
            return Interlocked.Increment(ref _requests) <= Capacity.WaitingComputations
                ? await RunInLaneAsync(_forRequests, work, cancel)
                : Refusal.Unavailable("Too many long computations are waiting on this node.");
        }
        finally
        {
            Interlocked.Decrement(ref _requests);
        }
    }

    public void Dispose()
    {
        _forRounds.Dispose();
        _forRequests.Dispose();
    }

    private static async Task<T> RunInLaneAsync<T>(SemaphoreSlim lane, Func<T> work, CancellationToken cancel)
    {
        await lane.WaitAsync(cancel);
        try
        {
            const TaskCreationOptions ownThread =
                TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;
            return await Task.Factory.StartNew(() => AtLowPriority(work), cancel, ownThread, TaskScheduler.Default);
        }
        finally
        {
            lane.Release();
        }
    }

    // A thread inherits its creator's priority. So the slow thread only computes, and this one completes the task, which may start a pool thread.
    private static T AtLowPriority<T>(Func<T> work)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(() =>
        {
            try
            {
                // On Linux Thread.Priority does nothing, and this call affects the calling thread alone.
                _ = OperatingSystem.IsLinux() ? SetPriority(0, 0, Niceness) : 0;
                result = work();
            }
            catch (Exception thrown)
            {
                failure = ExceptionDispatchInfo.Capture(thrown);
            }
        })
        {
            IsBackground = true,
            Priority = ThreadPriority.BelowNormal,
        };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;
    }

    [DllImport("libc", EntryPoint = "setpriority")]
    private static extern int SetPriority(int which, int who, int priority);
}
