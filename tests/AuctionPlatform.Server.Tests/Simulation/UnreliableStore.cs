using AuctionPlatform.EventStore.Events;

namespace AuctionPlatform.Server.Tests.Simulation;

internal enum Fate
{
    Succeeds,
    Fails,
    CommitsButReportsFailure,
    ReportsFailureAndCommitsLater,
}

/// <summary>A store in memory whose every call stalls until the test gives it a fate.</summary>
internal sealed class UnreliableStore : IEventStore
{
    private readonly Dictionary<string, List<StoredEvent>> _streams = [];

    /// <summary>The stalled calls, oldest first.</summary>
    public List<Action<Fate>> Calls { get; } = [];

    public List<int> BatchSizes { get; } = [];

    public int Conflicts { get; private set; }

    public List<StoredEvent> this[string stream] =>
        _streams.TryGetValue(stream, out var events) ? events : _streams[stream] = [];

    public void Resolve(int call, Fate fate = Fate.Succeeds)
    {
        var resolve = Calls[call];
        Calls.RemoveAt(call);
        resolve(fate);
    }

    public Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream) => ReadAsync(stream, 0, int.MaxValue);

    // It reads at once and answers later, so its answer may be out of date when it arrives.
    public Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream, int first, int count)
    {
        IReadOnlyList<StoredEvent> snapshot = [.. this[stream].Skip(first).Take(count)];
        return Stall(() => snapshot);
    }

    public Task<IReadOnlySet<string>> WriteAsync(IReadOnlyList<StreamWrite> writes)
    {
        BatchSizes.Add(writes.Sum(write => write.Events.Count));
        return Stall<IReadOnlySet<string>>(() =>
        {
            var fenced = writes.Where(write => this[write.Stream].Count == write.ExpectedSize).ToList();
            Conflicts += writes.Count - fenced.Count;
            fenced.ForEach(write => this[write.Stream].AddRange(write.Events));
            return fenced.Select(write => write.Stream).ToHashSet();
        });
    }

    private Task<T> Stall<T>(Func<T> work)
    {
        var reply = new TaskCompletionSource<T>();
        Calls.Add(fate =>
        {
            switch (fate)
            {
                case Fate.Succeeds:
                    reply.SetResult(work());
                    return;
                case Fate.CommitsButReportsFailure:
                    work();
                    break;
                case Fate.ReportsFailureAndCommitsLater:
                    Calls.Add(_ => work());
                    break;
            }

            reply.SetException(new TimeoutException("The store did not answer."));
        });
        return reply.Task;
    }
}
