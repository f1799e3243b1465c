using System.Collections.Concurrent;

namespace AuctionPlatform.Web.Sharing;

/// <summary>
/// Threads apart from the pool, for requests that parse, render or write much. On the pool, a few of those would hold
/// every thread while bids queue behind them. Callers take turns here, and none has more than half of the processors.
/// </summary>
internal sealed class SideThreads : TaskScheduler, IDisposable
{
    private static readonly int Threads = Math.Max(4, Environment.ProcessorCount);
    private static readonly int StaffThreads = Math.Max(1, Environment.ProcessorCount / 2);

    [ThreadStatic]
    private static SideThreads? _ownerOfThread;

    private readonly BlockingCollection<Task> _due = [];
    private readonly ConcurrentDictionary<(Role Role, string Id), TaskScheduler> _callers = new();

    public SideThreads()
    {
        for (var count = 0; count < Threads; count++)
        {
            new Thread(Work) { IsBackground = true, Name = "Side" }.UnsafeStart();
        }
    }

    public override int MaximumConcurrencyLevel => Threads;

    /// <summary>Runs the work here, and what follows each of its awaits too.</summary>
    public Task RunAsync(Caller? caller, Func<Task> work)
    {
        var owner = caller is null ? default : (caller.Role, caller.Id);
        var turns = _callers.GetOrAdd(owner, _ => NewTurns(caller is { IsStaff: true } ? StaffThreads : 1));
        return Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.DenyChildAttach, turns).Unwrap();
    }

    public void Dispose() => _due.CompleteAdding();

    protected override void QueueTask(Task task)
    {
        try
        {
            _due.Add(task);
        }
        catch (InvalidOperationException)
        {
            // The node has stopped, and this is the tail of a request that outlived it.
            ThreadPool.QueueUserWorkItem(_ => TryExecuteTask(task));
        }
    }

    // A caller's scheduler runs a continuation at once by asking this one. If refused, it blocks its thread until
    // another is free, so as many callers as there are threads would stop them all for good.
    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) =>
        _ownerOfThread == this && TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => [.. _due];

    private TaskScheduler NewTurns(int threads) =>
        new ConcurrentExclusiveSchedulerPair(this, threads, maxItemsPerTask: 1).ConcurrentScheduler;

    private void Work()
    {
        _ownerOfThread = this;
        foreach (var task in _due.GetConsumingEnumerable())
        {
            TryExecuteTask(task);
        }
    }
}
