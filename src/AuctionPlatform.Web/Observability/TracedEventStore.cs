using System.Diagnostics;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Events;

namespace AuctionPlatform.Web.Observability;

/// <summary>Gives each commit a span.</summary>
internal sealed class TracedEventStore(PostgresEventStore store) : IEventStore
{
    public Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream) => store.ReadAsync(stream);

    public Task<IReadOnlyList<StoredEvent>> ReadAsync(string stream, int first, int count) =>
        store.ReadAsync(stream, first, count);

    public async Task<IReadOnlySet<string>> WriteAsync(IReadOnlyList<StreamWrite> writes)
    {
        // A commit serves many requests, so it is a trace of its own, not part of whichever one woke the journal.
        Activity.Current = null;
        using var trace = Telemetry
            .Traces.StartActivity("commit", ActivityKind.Client)
            ?.SetTag("auction.streams", writes.Count)
            .SetTag("auction.events", writes.Sum(write => write.Events.Count));
        try
        {
            return await store.WriteAsync(writes);
        }
        catch
        {
            trace?.SetStatus(ActivityStatusCode.Error);
            throw;
        }
    }
}
