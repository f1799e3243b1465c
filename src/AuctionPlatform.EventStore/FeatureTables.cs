using JasperFx.Events;
using Marten;

namespace AuctionPlatform.EventStore;

/// <summary>What the features keep beside their events. The store creates, fills and rebuilds it for them.</summary>
/// <param name="Kept">SQL for the tables that a rebuild leaves alone. It must be safe to run again.</param>
/// <param name="ReadModels">The tables that hold nothing that the events do not, in the order of their locks.</param>
/// <param name="Fill">Queues what a page of events changes in the read models.</param>
/// <param name="Alarms">A query on the read models: each stream that a restore must have woken, and when.</param>
/// <param name="ForgetPositions">SQL by which a restore drops the kept rows that point into the history it replaces.</param>
public sealed record FeatureTables(
    string Kept,
    IReadOnlyList<ReadModelTable> ReadModels,
    FillReadModels Fill,
    string Alarms,
    string ForgetPositions
)
{
    internal string[] ReadModelNames => [.. ReadModels.Select(table => $"auction.{table.Name}")];

    internal string DropReadModels => $"drop table if exists {string.Join(", ", ReadModelNames)};";

    internal string RecreateReadModels => DropReadModels + string.Concat(ReadModels.Select(table => table.Definition));

    /// <summary>Computes the running totals, and tells the planner what every table now holds.</summary>
    internal string SumUpReadModels =>
        string.Concat(ReadModels.Select(table => $"{table.Summary};"))
        + $"analyze {string.Join(", ", ReadModelNames)};";
}

/// <param name="operations">Where the statements are queued.</param>
/// <param name="events">The page.</param>
/// <param name="withTotals">False while a rebuild leaves the running totals to each table's summary.</param>
public delegate Task FillReadModels(IDocumentOperations operations, IReadOnlyList<IEvent> events, bool withTotals);

/// <summary>One table of a read model. A position in it is an event's global sequence number.</summary>
public sealed record ReadModelTable(string Name, string Definition)
{
    /// <summary>
    /// For running totals, the statement that computes them from the other tables. One transaction that added to them
    /// page by page would step over every earlier version of each row.
    /// </summary>
    public string? Summary { get; init; }
}
