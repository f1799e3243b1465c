using System.Diagnostics.Metrics;
using AuctionPlatform.EventStore;
using AuctionPlatform.Server;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Web.Observability;

/// <summary>Names in the log the faults of PostgreSQL that callers see only as 503s or as stale lists.</summary>
internal sealed partial class DatabaseWatch(Database database, IMeterFactory meters, ILogger<DatabaseWatch> logger)
    : Sampler(TimeSpan.FromSeconds(5))
{
    private readonly Seldom _connectionsLine = new();
    private readonly Seldom _sequenceLine = new();
    private DatabaseHealth? _health;

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        meters
            .Create(Telemetry.Name)
            .CreateObservableGauge<long>(
                "auction.database.free_connections",
                () => _health is { } health ? [new Measurement<long>(health.FreeConnections)] : [],
                "{connection}",
                "How many more connections PostgreSQL would give to nodes."
            );
        return base.StartAsync(cancellationToken);
    }

    public override async Task SampleAsync()
    {
        var health = _health = await DatabaseHealth.ReadAsync(database);
        if (health.FreeConnections == 0 && _connectionsLine.IsDue())
        {
            LogFault(Refusals.OutOfConnections.Message);
        }

        if (health.IsSequenceCached && _sequenceLine.IsDue())
        {
            LogFault(Prerequisites.SequenceIsCached);
        }
    }

    [LoggerMessage(LogLevel.Error, "{Fault}")]
    private partial void LogFault(string fault);
}
