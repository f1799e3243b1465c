using AuctionPlatform.EventStore.Events;
using JasperFx.Events;
using JasperFx.Events.Projections;
using Marten;
using Marten.Events.Projections;

namespace AuctionPlatform.EventStore.ReadModels;

/// <summary>
/// The one Marten projection, which hands the features a page of events at a time.
/// Bids are not among its events, so its work grows with rounds and awards, not with bidding.
/// </summary>
internal sealed class ReadModelProjection : ProjectionBase, IProjection
{
    /// <summary>Its row in Marten's table of progress.</summary>
    public const string Shard = "ReadModels:All";

    private const int PageEvents = 4_000;

    // Marten moves its row only from where this daemon last saw it, but goes on if a later statement changes any row.
    // So the page fails here, by a cast that cannot succeed, unless this very transaction has moved the row.
    private const string Fence = $"""
        update auction.mt_event_progression
        set last_seq_id = ('Another daemon has projected this page, and is at ' || last_seq_id)::bigint
        where name = '{Shard}' and not xmin = pg_current_xact_id()::xid
        """;

    private readonly FeatureTables _features;
    private readonly PageCadence _cadence;

    public ReadModelProjection(FeatureTables features, PageCadence cadence)
    {
        _features = features;
        _cadence = cadence;
        Name = "ReadModels";
        Options.BatchSize = PageEvents;
        Options.MaximumHopperSize = 2 * PageEvents;
        foreach (var type in EventTypes.Projected)
        {
            IncludeType(type.Class);
        }
    }

    public Task ApplyAsync(IDocumentOperations operations, IReadOnlyList<IEvent> events, CancellationToken cancellation)
    {
        _cadence.NotePage(events.Count);
        operations.QueueSqlCommand(Fence);
        return _features.Fill(operations, events, withTotals: true);
    }
}
