namespace AuctionPlatform.Audit;

/// <summary>Work that runs a few pieces at a time, and whose results are used in the order in which it began.</summary>
internal sealed class InFlight<T>(int mostPieces, Action<T> use)
{
    // In entries of a round's log. A round that is larger runs alone.
    private const long MostWeight = 100_000;

    private readonly Queue<(Task<T> Result, long Weight)> _running = new();
    private long _weight;

    public async Task StartAsync(Func<Task<T>> start, long weight = 1)
    {
        while (_running.Count >= mostPieces || (_running.Count > 0 && _weight + weight > MostWeight))
        {
            await FinishOldestAsync().ConfigureAwait(false);
        }

        _running.Enqueue((start(), weight));
        _weight += weight;
    }

    public async Task FinishAsync()
    {
        while (_running.Count > 0)
        {
            await FinishOldestAsync().ConfigureAwait(false);
        }
    }

    private async Task FinishOldestAsync()
    {
        var (result, weight) = _running.Dequeue();
        _weight -= weight;
        use(await result.ConfigureAwait(false));
    }
}
