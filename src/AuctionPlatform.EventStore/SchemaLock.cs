using Microsoft.Extensions.Logging;
using Npgsql;

namespace AuctionPlatform.EventStore;

/// <summary>The lock under which nodes take turns at the schema. A session holds it until it lets go or ends.</summary>
internal static partial class SchemaLock
{
    private const string Key = "hashtext('auction.schema')";

    private const string FindHolders = """
        select pid, coalesce(application_name, '') from pg_stat_activity where pid = any(pg_blocking_pids($1))
        """;

    private static readonly TimeSpan SilentWait = TimeSpan.FromSeconds(2);

    /// <summary>Waits without limit, as the holder may be rebuilding a long history, but says for whom.</summary>
    public static async Task TakeAsync(Database database, NpgsqlConnection connection)
    {
        if (await connection.ScalarAsync<bool>($"select pg_try_advisory_lock({Key})"))
        {
            return;
        }

        var waiter = await connection.ScalarAsync<int>("select pg_backend_pid()");
        await using var take = connection.Command($"select pg_advisory_lock({Key})");
        take.CommandTimeout = 0;
        var taken = take.ExecuteNonQueryAsync();
        for (var pause = SilentWait; await Task.WhenAny(taken, Task.Delay(pause)) != taken; pause *= 2)
        {
            await NameHoldersAsync(database, waiter);
        }

        await taken;
    }

    public static Task ReleaseAsync(NpgsqlConnection connection) =>
        connection.ExecuteAsync($"select pg_advisory_unlock({Key})");

    private static async Task NameHoldersAsync(Database database, int waiter)
    {
        try
        {
            var holders = await database.Source.ListAsync(FindHolders, [waiter], row =>
                $"{row.GetInt32(0)} ({row.GetString(1)})"
            );
            LogWaiting(database.Logger, string.Join(", ", holders));
        }
        catch (Exception outage) when (Database.IsOutage(outage))
        {
            LogWaiting(database.Logger, "unknown");
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "Waiting for the lock on the schema, behind PostgreSQL's process {Holders}. If no other node is starting, "
            + "upgrading or restoring, a pooler may have kept the lock: end that process with pg_terminate_backend"
    )]
    private static partial void LogWaiting(ILogger logger, string holders);
}
