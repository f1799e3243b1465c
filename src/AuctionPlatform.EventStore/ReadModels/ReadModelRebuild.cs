using AuctionPlatform.EventStore.Events;
using JasperFx.Events;
using Marten;
using Marten.Services;
using Npgsql;

namespace AuctionPlatform.EventStore.ReadModels;

/// <summary>Computes the read models again, up to the point that the daemon has reached.</summary>
public sealed class ReadModelRebuild
{
    /// <summary>Waits for a rebuild under way, and keeps the next out until this transaction ends.</summary>
    public const string TakeLockInTransaction = $"select pg_advisory_xact_lock({LockName})";

    private const string LockName = "hashtext('auction.rebuild')";
    private const string MayIdle = "set local idle_in_transaction_session_timeout = 0";

    // The daemon takes its row before it writes any table, so holding that keeps the daemon out.
    private const string HoldDaemon =
        $"select from auction.mt_event_progression where name = '{ReadModelProjection.Shard}' for update";

    // Fewer than the daemon takes: with no totals to add, a larger page would only need more memory.
    private const int PageEvents = 500;

    // The rest of the time goes to the totals, and to what was stored meanwhile.
    private const double ShareOfPages = 0.9;

    private readonly Database _database;
    private readonly NpgsqlConnection _connection;
    private readonly Action<double>? _progress;
    private readonly ShadowTables? _shadows;
    private long _position;

    private ReadModelRebuild(
        Database database,
        NpgsqlConnection connection,
        Action<double>? progress,
        ShadowTables? shadows
    )
    {
        _database = database;
        _connection = connection;
        _progress = progress;
        _shadows = shadows;
    }

    /// <summary>
    /// Fills a second set of tables while nodes go on serving and updating the first, and then swaps them.
    /// Returns the position that they cover.
    /// </summary>
    /// <param name="database">The database.</param>
    /// <param name="progress">Told the share that is done, from 0 to 1.</param>
    public static async Task<long> RunAsync(Database database, Action<double>? progress = null)
    {
        var shadows = new ShadowTables(database.Features);
        await using var connection = await database.Source.OpenConnectionAsync();
        var rebuild = new ReadModelRebuild(database, connection, progress, shadows);
        await rebuild.ExecuteAsync($"select pg_advisory_lock({LockName})");
        try
        {
            await rebuild.ExecuteAsync(shadows.Recreate);
            await rebuild.FillAndSumUpAsync(transaction: null);
            while (!await rebuild.TrySwapAsync())
            {
                progress?.Invoke(ShareOfPages);
            }

            return rebuild._position;
        }
        finally
        {
            if (connection.State == System.Data.ConnectionState.Open)
            {
                await rebuild.ExecuteAsync($"{shadows.Drop} select pg_advisory_unlock({LockName})");
            }
        }
    }

    /// <summary>Rebuilds in place, as a step of a restore or an upgrade. Lists wait until that commits.</summary>
    internal static async Task RunAsync(Database database, NpgsqlTransaction transaction, Action<double>? progress)
    {
        var rebuild = new ReadModelRebuild(database, transaction.Connection!, progress, shadows: null);
        await rebuild.ExecuteAsync(
            $"{MayIdle}; {TakeLockInTransaction}; {HoldDaemon}; {database.Features.RecreateReadModels}"
        );
        await rebuild.FillAndSumUpAsync(transaction);
    }

    private static Task<IReadOnlyList<IEvent>> ReadPageAsync(IDocumentSession session, long floor, long ceiling)
    {
        var types = EventTypes.Projected.Select(type => type.Name).ToArray();
        return session
            .Events.QueryAllRawEvents()
            .Where(row => row.Sequence > floor && row.Sequence <= ceiling && row.EventTypeName.IsOneOf(types))
            .OrderBy(row => row.Sequence)
            .Take(PageEvents)
            .ToListAsync();
    }

    private async Task FillAndSumUpAsync(NpgsqlTransaction? transaction)
    {
        var ceiling = await DaemonsPositionAsync();
        while (_position < ceiling)
        {
            await FillPageAsync(transaction, ceiling, withTotals: false);
            _progress?.Invoke(ShareOfPages * _position / ceiling);
        }

        var sumUp = _database.Features.SumUpReadModels;
        await ExecuteAsync(_shadows?.Redirect(sumUp) ?? sumUp);
    }

    /// <summary>False if a long query was in the way. Waiting for it would hold up every list behind it.</summary>
    private async Task<bool> TrySwapAsync()
    {
        // Each pass is shorter than the last, until the daemon need be held for no more than a moment.
        var isFarBehind = true;
        while (isFarBehind)
        {
            isFarBehind = await CatchUpAsync(transaction: null) > 1;
        }

        await using var transaction = await _connection.BeginTransactionAsync();
        try
        {
            await ExecuteAsync($"{MayIdle}; {HoldDaemon}");
            await ExecuteAsync($"set local lock_timeout = '500ms'; {_database.Features.DropReadModels}");
        }
        catch (PostgresException busy)
            when (busy.SqlState is PostgresErrorCodes.LockNotAvailable or PostgresErrorCodes.DeadlockDetected)
        {
            return false;
        }

        await ExecuteAsync("set local lock_timeout = 0");
        await CatchUpAsync(transaction);
        await ExecuteAsync(ShadowTables.TakeOver);
        await transaction.CommitAsync();
        return true;
    }

    /// <summary>Returns how many pages that took.</summary>
    private async Task<int> CatchUpAsync(NpgsqlTransaction? transaction)
    {
        var ceiling = await DaemonsPositionAsync();
        var pages = 0;
        for (; _position < ceiling; pages++)
        {
            await FillPageAsync(transaction, ceiling, withTotals: true);
            _progress?.Invoke(ShareOfPages);
        }

        return pages;
    }

    // With no transaction each page has its own, as a long one would keep PostgreSQL from tidying the live tables.
    private async Task FillPageAsync(NpgsqlTransaction? transaction, long ceiling, bool withTotals)
    {
        if (transaction is null)
        {
            await using var own = await _connection.BeginTransactionAsync();
            await ExecuteAsync(MayIdle);
            await FillPageAsync(own, ceiling, withTotals);
            await own.CommitAsync();
            return;
        }

        var options = SessionOptions.ForTransaction(transaction);
        options.Timeout = (int)TimeSpan.FromMinutes(10).TotalSeconds;
        await using var session = _database.Marten.LightweightSession(options);
        session.Logger = _shadows ?? session.Logger;
        var page = await ReadPageAsync(session, _position, ceiling);
        await _database.Features.Fill(session, page, withTotals);
        await session.SaveChangesAsync();
        _position = page.Count < PageEvents ? ceiling : page[^1].Sequence;
    }

    private Task<long> DaemonsPositionAsync() =>
        _connection.ScalarAsync<long>(
            "select coalesce(max(last_seq_id), 0) from auction.mt_event_progression where name = $1",
            ReadModelProjection.Shard
        );

    private async Task ExecuteAsync(string sql)
    {
        await using var command = _connection.Command(sql);
        command.CommandTimeout = 0;
        await command.ExecuteNonQueryAsync();
    }
}
