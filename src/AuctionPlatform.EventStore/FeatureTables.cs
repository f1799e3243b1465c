using JasperFx.Events;
using Marten;

namespace AuctionPlatform.EventStore;

/// <summary>What the features keep beside their events. The store creates, fills and rebuilds it for them.</summary>
/// <param name="Kept">SQL for the tables that a rebuild leaves alone. It must be safe to run again.</param>
/// <param name="ReadModels">The tables that hold nothing that the events do not, in the order of their locks.</param>
/// <param name="Fill">Queues what a page of events changes in the read models.</param>
/// <param name="Alarms">A query on the read models: each stream that a restore must have woken, and when.</param>
public sealed record FeatureTables(
    string Kept,
    IReadOnlyList<ReadModelTable> ReadModels,
    Func<IDocumentOperations, IReadOnlyList<IEvent>, Task> Fill,
    string Alarms
)
{
    internal string[] ReadModelNames => [.. ReadModels.Select(table => $"auction.{table.Name}")];

    internal string RecreateReadModels =>
        $"drop table if exists {string.Join(", ", ReadModelNames)};"
        + string.Concat(ReadModels.Select(table => table.Definition));
}

/// <summary>One table of a read model. A position in it is an event's global sequence number.</summary>
public sealed record ReadModelTable(string Name, string Definition);
