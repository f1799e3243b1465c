using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace AuctionPlatform.Server.Sharing;

/// <summary>
/// Runs computations off a grain's scheduler. Long ones get a thread of low priority, so that bids keep their latency.
/// </summary>
public sealed class Workers(TaskScheduler? scheduler = null) : IDisposable
{
    private const int LightItems = 1_000;
    private const int LightSearchGoods = 8;

    private static readonly int Threads = Math.Max(4, Environment.ProcessorCount);

    // Apart, so that no flood of previews can delay an instant round, nor either of them a settlement.
    private readonly Crew _forRounds = new(Threads, niceness: 5);
    private readonly Crew _forInstantRounds = new(Threads, niceness: 10);

    // More threads than any one caller may have requests, so that nobody waits for another's long search.
    private readonly Crew _forRequests = new(Math.Max(16, Threads), niceness: 15);

    /// <summary>Whether long work that a caller asks for now would wait behind that of others.</summary>
    public bool AreBusy => _forRequests.IsFull;

    /// <summary>Whether reading or writing so many items may take longer than a few milliseconds.</summary>
    public static bool IsLong(long items) => items > LightItems;

    /// <summary>Whether settling on these terms may.</summary>
    public static bool IsLong(Terms terms, int bidders) =>
        IsLong((long)terms.Goods.Count + bidders)
        || (bidders > 1 && terms.Goods.Count > LightSearchGoods && terms.Mechanism is not ("round-robin" or "efx"));

    /// <summary>
    /// Work that a round cannot do without. It waits its turn, and there is at most one for each round.
    /// </summary>
    public Task<T> RunAsync<T>(bool isLong, Func<T> work, CancellationToken cancel = default) =>
        isLong
            ? _forRounds.RunAsync(work, cancel)
            : Task.Factory.StartNew(
                work,
                cancel,
                TaskCreationOptions.DenyChildAttach,
                scheduler ?? TaskScheduler.Default
            );

    /// <summary>Short work on a task's result, which never comes back to the scheduler that gave it.</summary>
    public Task<TNext> AfterAsync<T, TNext>(Task<T> first, Func<T, TNext> work) =>
        first.ContinueWith(ended => work(ended.GetAwaiter().GetResult()), scheduler ?? TaskScheduler.Default);

    /// <summary>Work that a caller asked for. It is refused when too much is waiting.</summary>
    public Task<Result<T>> TryRunAsync<T>(bool isLong, Func<Result<T>> work, CancellationToken cancel)
        where T : class => _forRequests.TryRunAsync(isLong, work, cancel);

    /// <summary>The same, for the playing of an instant round.</summary>
    public Task<Result<T>> TryPlayAsync<T>(bool isLong, Func<Result<T>> work, CancellationToken cancel)
        where T : class => _forInstantRounds.TryRunAsync(isLong, work, cancel);

    public void Dispose()
    {
        _forRounds.Dispose();
        _forInstantRounds.Dispose();
        _forRequests.Dispose();
    }

    // A thread inherits its creator's priority. So the slow thread only computes, and this one completes the task,
    // which may start a pool thread.
    private static T AtLowPriority<T>(Func<T> work, int niceness)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(() =>
        {
            try
            {
                // On Linux Thread.Priority does nothing, and this call affects the calling thread alone.
                if (OperatingSystem.IsLinux())
                {
                    _ = SetPriority(0, 0, niceness);
                }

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

    /// <summary>So many threads of one priority, and the work that waits for them.</summary>
    private sealed class Crew(int threads, int niceness) : IDisposable
    {
        private readonly SemaphoreSlim _idle = new(threads);
        private int _asked;

        public bool IsFull => _idle.CurrentCount == 0;

        public async Task<Result<T>> TryRunAsync<T>(bool isLong, Func<Result<T>> work, CancellationToken cancel)
            where T : class
        {
            if (!isLong)
            {
                return work();
            }

            try
            {
                return Interlocked.Increment(ref _asked) <= NodeLimits.WaitingComputations
                    ? await RunAsync(work, cancel)
                    : Refusal.Unavailable("Too many long computations are waiting on this node.");
            }
            finally
            {
                Interlocked.Decrement(ref _asked);
            }
        }

        public async Task<T> RunAsync<T>(Func<T> work, CancellationToken cancel)
        {
            await _idle.WaitAsync(cancel);
            try
            {
                const TaskCreationOptions ownThread =
                    TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;
                return await Task.Factory.StartNew(
                    () => AtLowPriority(work, niceness),
                    cancel,
                    ownThread,
                    TaskScheduler.Default
                );
            }
            finally
            {
                _idle.Release();
            }
        }

        public void Dispose() => _idle.Dispose();
    }
}
