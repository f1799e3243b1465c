using System.Text.Json;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.EventStore.Sealing;
using JasperFx;
using JasperFx.Events;
using JasperFx.Events.Daemon;
using JasperFx.Events.Projections;
using Marten;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Npgsql;

namespace AuctionPlatform.EventStore;

/// <summary>A process's connections to PostgreSQL, and Marten set up on them.</summary>
public sealed class Database : IAsyncDisposable
{
    // A page may hold millions of awards. The usual time-out would fail it on every attempt.
    private const int ProjectionPageSeconds = 600;

    // Nothing here may rest on the server's defaults, which a reload can change.
    private const string SessionSettings = """
        -- An acknowledged commit is on disk, and on a synchronous standby if there is one.
        select set_config('synchronous_commit', case when level in ('off', 'local') then 'on' else level end, false)
        from current_setting('synchronous_commit') level;

        -- At a stricter level, one stream's conflict would fail its whole batch.
        set default_transaction_isolation = 'read committed';

        -- Backups and rebuilds take long, but a frozen node must not hold its locks.
        select set_config(name, '0', false) from pg_settings
        where name in ('statement_timeout', 'lock_timeout', 'idle_session_timeout', 'transaction_timeout');
        set idle_in_transaction_session_timeout = '10s';

        -- Every query has an index, but events can outrun the statistics, and the daemon's poll then scans them all.
        set enable_seqscan = off;
        set jit = off;
        set max_parallel_workers_per_gather = 0;
        """;

    // The append is planned once, perhaps while the tables are empty, and must still use the indexes when they are
    // large.
    private const string JournalSettings = """
        set plan_cache_mode = force_generic_plan;
        set enable_hashjoin = off;
        set enable_mergejoin = off;
        """;

    private readonly string _connectionString;

    public Database(string connectionString, MasterKey key, FeatureTables features)
    {
        _connectionString = connectionString;
        Key = key;
        Source = Connect(connectionString);
        JournalSource = Connect(connectionString, "journal", PoolSizes.Journal, JournalSettings);
        ListSource = Connect(connectionString, "lists", PoolSizes.Lists);
        MembershipSource = Connect(connectionString, "membership", PoolSizes.Membership);
        var seconds = ConnectionStrings.Parse(connectionString).CommandTimeout;
        CommandTimeout = TimeSpan.FromSeconds(seconds > 0 ? seconds : ProjectionPageSeconds);
        Features = features;
        Marten = DocumentStore.For(Configure);
        CommitCheck = new(this);
    }

    /// <summary>Once the schema is open, it also knows what earlier keys left to it.</summary>
    public MasterKey Key { get; internal set; }

    public NpgsqlDataSource Source { get; }

    public DocumentStore Marten { get; }

    public CommitCheck CommitCheck { get; }

    public ReadTimeouts Timeouts { get; init; } = new();

    public ILogger Logger { get; init; } = NullLogger.Instance;

    /// <summary>A pool apart, so that commits never queue behind reads.</summary>
    internal NpgsqlDataSource JournalSource { get; }

    /// <summary>A pool for the read models, whose queries all wait while they are rebuilt.</summary>
    public NpgsqlDataSource ListSource { get; }

    /// <summary>A pool apart, so that a flood of reads cannot starve the cluster's heartbeats.</summary>
    public NpgsqlDataSource MembershipSource { get; }

    /// <summary>How long a read or a commit is waited for: the connection's command time-out.</summary>
    internal TimeSpan CommandTimeout { get; }

    internal FeatureTables Features { get; }

    internal PageCadence Cadence { get; } = new();

    /// <summary>Whether an exception means that the database is away or busy, rather than a fault of ours.</summary>
    public static bool IsOutage(Exception? exception) =>
        exception switch
        {
            null => false,
            NpgsqlException or TimeoutException => true,
            _ => IsOutage(exception.InnerException),
        };

    /// <summary>Whether it is an outage because the server, the database or the role allows no more connections.</summary>
    public static bool IsOutOfConnections(Exception? exception) =>
        exception switch
        {
            null => false,
            PostgresException refusal => refusal.SqlState == PostgresErrorCodes.TooManyConnections,
            _ => IsOutOfConnections(exception.InnerException),
        };

    /// <summary>A pool with the platform's defaults, for work that needs no master key.</summary>
    public static NpgsqlDataSource Connect(string connectionString) =>
        Connect(connectionString, "queries", PoolSizes.Queries);

    public async ValueTask DisposeAsync()
    {
        await Marten.DisposeAsync();
        await JournalSource.DisposeAsync();
        await ListSource.DisposeAsync();
        await MembershipSource.DisposeAsync();
        await Source.DisposeAsync();
    }

    /// <summary>A connection for setting up, once the server is found fit.</summary>
    internal async Task<NpgsqlConnection> ConnectCheckedAsync()
    {
        await Prerequisites.CheckServerAsync(_connectionString);
        return await Schema.ConnectAsync(Source);
    }

    /// <summary>Replaces every connection, each as soon as it is idle.</summary>
    internal void Reconnect()
    {
        JournalSource.Clear();
        ListSource.Clear();
        MembershipSource.Clear();
        Source.Clear();
    }

    private static NpgsqlDataSource Connect(string connectionString, string name, int size, string moreSettings = "")
    {
        var builder = ConnectionStrings.SourceBuilder(connectionString, size);
        builder.Name = name;
        var sql = SessionSettings + moreSettings;
        builder.UsePhysicalConnectionInitializer(
            connection =>
            {
                using var command = connection.Command(sql);
                command.ExecuteNonQuery();
            },
            connection => connection.ExecuteAsync(sql)
        );
        return builder.Build();
    }

    private static void SkipNothing(ErrorHandlingOptions errors)
    {
        errors.SkipApplyErrors = false;
        errors.SkipSerializationErrors = false;
        errors.SkipUnknownEvents = false;
    }

    private void Configure(StoreOptions options)
    {
        options.Connection(Source);
        options.CommandTimeout = ProjectionPageSeconds;
        options.DatabaseSchemaName = "auction";
        options.AutoCreateSchemaObjects = AutoCreate.None;
        options.Events.StreamIdentity = StreamIdentity.AsString;

        var json = new JsonSerializerOptions();
        foreach (var type in EventTypes.All)
        {
            options.Events.MapEventType(type.Class, type.Name);
            json.Converters.Add(type.NewConverter());
        }

        options.UseSystemTextJsonForSerialization(json);

        options.Projections.AsyncMode = DaemonMode.ExternallyManaged;
        SkipNothing(options.Projections.Errors);
        SkipNothing(options.Projections.RebuildErrors);
        options.Projections.FastPollingTime = options.Projections.SlowPollingTime = TimeSpan.FromMilliseconds(100);
        options.Projections.Add(new ReadModelProjection(Features, Cadence), ProjectionLifecycle.Async);
    }
}
