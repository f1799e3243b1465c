namespace AuctionPlatform.Server.Tests.Simulation;

/// <summary>Runs tasks only when told to, on the caller's thread, so that a seed fixes the whole interleaving.</summary>
internal sealed class StepScheduler : TaskScheduler
{
    private readonly Queue<Task> _ready = new();

    public Task<T> Start<T>(Func<Task<T>> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.None, this).Unwrap();

    /// <summary>Runs one task. False if none is ready.</summary>
    public bool Step()
    {
        var context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            return _ready.TryDequeue(out var task) && TryExecuteTask(task);
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(context);
        }
    }

    public void RunUntilIdle()
    {
        while (Step()) { }
    }

    protected override IEnumerable<Task> GetScheduledTasks() => _ready;

    protected override void QueueTask(Task task) => _ready.Enqueue(task);

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;
}
