namespace AuctionPlatform.EventStore;

/// <summary>
/// Reading a long stream keeps a thread of the pool for seconds, as its next row is always there. The pool starts with one
/// for each core and grows slowly, so a few such reads would hold up every bid. Each therefore adds one while it lasts.
/// </summary>
internal static class SpareThreads
{
    private const int Most = 8;

    private static readonly TimeSpan Brief = TimeSpan.FromMilliseconds(30);
    private static readonly Lock Gate = new();

    private static int _longReads;

    public static async Task WhileAsync(Task reading)
    {
        await reading.WaitAsync(Brief).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (reading.IsCompleted)
        {
            await reading;
            return;
        }

        Count(1);
        try
        {
            await reading.ConfigureAwait(false);
        }
        finally
        {
            Count(-1);
        }
    }

    private static void Count(int change)
    {
        lock (Gate)
        {
            var before = Math.Min(_longReads, Most);
            _longReads += change;
            ThreadPool.GetMinThreads(out var workers, out var others);
            ThreadPool.SetMinThreads(workers + Math.Min(_longReads, Most) - before, others);
        }
    }
}
