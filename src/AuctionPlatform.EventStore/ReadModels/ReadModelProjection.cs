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
        return _features.Fill(operations, events, withTotals: true);
    }
}
