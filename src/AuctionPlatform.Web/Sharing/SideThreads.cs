using System.Collections.Concurrent;

namespace AuctionPlatform.Web.Sharing;

/// <summary>
/// Threads apart from the pool, for requests that parse, render or write much. On the pool, a few of those would hold
/// every thread while bids queue behind them. Brief requests, large ones and those with no key each have their own.
/// </summary>
internal sealed class SideThreads : IDisposable
{
    private static readonly int HalfOfProcessors = Math.Max(1, Environment.ProcessorCount / 2);

    public Crew Brief { get; } = new("Brief", Math.Max(2, Environment.ProcessorCount));

    public Crew Large { get; } = new("Large", Math.Max(2, HalfOfProcessors));

    public Crew Keyless { get; } = new("Keyless", HalfOfProcessors);

    public void Dispose()
    {
        Brief.Dispose();
        Large.Dispose();
        Keyless.Dispose();
    }

    internal sealed class Crew : IDisposable
    {
        [ThreadStatic]
        private static Crew? _ownerOfThread;

        private readonly BlockingCollection<Action> _due = [];

        public Crew(string name, int threads)
        {
            for (var count = 0; count < threads; count++)
            {
                new Thread(Work) { IsBackground = true, Name = name }.UnsafeStart();
            }
        }

        public bool OwnsThisThread => _ownerOfThread == this;

        public void Add(Action work)
        {
            try
            {
                _due.Add(work);
            }
            catch (InvalidOperationException)
            {
                // The node has stopped, and this is the tail of a request that outlived it.
                ThreadPool.QueueUserWorkItem(_ => work());
            }
        }

        public void Dispose() => _due.CompleteAdding();

        private void Work()
        {
            _ownerOfThread = this;
            foreach (var work in _due.GetConsumingEnumerable())
            {
                work();
            }
        }
    }
}

/// <summary>Runs one request on a crew's threads, and what follows each of its awaits too.</summary>
internal sealed class RequestScheduler(SideThreads.Crew crew) : TaskScheduler
{
    private volatile SideThreads.Crew _crew = crew;

    public Task RunAsync(Func<Task> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.DenyChildAttach, this).Unwrap();

    /// <summary>The request goes on there once it has awaited this.</summary>
    public async Task MoveToAsync(SideThreads.Crew other)
    {
        _crew = other;
        await Task.Yield();
    }

    protected override void QueueTask(Task task) => _crew.Add(() => TryExecuteTask(task));

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) =>
        _crew.OwnsThisThread && TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => [];
}
