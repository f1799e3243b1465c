namespace AuctionPlatform.Server.Sharing;

/// <summary>
/// Long work whose result follows from its key. It is done once for all who ask meanwhile, stops when the last of
/// them leaves, and the latest few results may be kept for a moment. A refusal or a failure is never kept.
/// </summary>
internal sealed class SharedWork<T>(int mostKept)
    where T : class
{
    private static readonly TimeSpan KeepFor = TimeSpan.FromSeconds(10);

    private readonly Lock _lock = new();
    private readonly Dictionary<object, Job> _running = [];
    private readonly OrderedDictionary<object, T> _kept = [];

    public async Task<Result<T>> RunAsync(
        object key,
        Func<CancellationToken, Task<Result<T>>> work,
        bool keep,
        CancellationToken cancel
    )
    {
        Job? job;
        bool isFirst;
        lock (_lock)
        {
            if (_kept.TryGetValue(key, out var kept))
            {
                return new(kept);
            }

            isFirst = !_running.TryGetValue(key, out job);
            job ??= new();
            _running[key] = job;
            job.Callers++;
        }

        if (isFirst)
        {
            job.Started.SetResult(DoAsync(key, work, keep, job.Stop.Token));
        }

        try
        {
            return await job.Started.Task.Unwrap().WaitAsync(cancel);
        }
        finally
        {
            await LeaveAsync(key, job);
        }
    }

    private async Task<Result<T>> DoAsync(
        object key,
        Func<CancellationToken, Task<Result<T>>> work,
        bool keep,
        CancellationToken stop
    )
    {
        var result = await work(stop);
        if (keep && !result.Refused)
        {
            Keep(key, result.Value);
        }

        return result;
    }

    private async Task LeaveAsync(object key, Job job)
    {
        lock (_lock)
        {
            job.Callers--;
            if (job.Callers > 0)
            {
                return;
            }

            _running.Remove(key);
        }

        // The last caller keeps its share until the work has really ended, or hanging up would buy it another.
        await job.Stop.CancelAsync();
        await ((Task)job.Started.Task.Unwrap()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        job.Stop.Dispose();
    }

    private void Keep(object key, T value)
    {
        lock (_lock)
        {
            _kept[key] = value;
            if (_kept.Count > mostKept)
            {
                _kept.RemoveAt(0);
            }
        }

        _ = ForgetLaterAsync(key);
    }

    private async Task ForgetLaterAsync(object key)
    {
        await Task.Delay(KeepFor).ConfigureAwait(false);
        lock (_lock)
        {
            _kept.Remove(key);
        }
    }

    private sealed class Job
    {
        public TaskCompletionSource<Task<Result<T>>> Started { get; } = new();

        public CancellationTokenSource Stop { get; } = new();

        public int Callers { get; set; }
    }
}
