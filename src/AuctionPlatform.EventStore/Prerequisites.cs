using Npgsql;

namespace AuctionPlatform.EventStore;

/// <summary>What a node needs of PostgreSQL, and would otherwise find missing late or never.</summary>
public static class Prerequisites
{
    public const string SequenceIsCached =
        "The sequence auction.mt_events_sequence has a cache, so events are numbered out of order and lists would "
        + "miss some. Run 'alter sequence auction.mt_events_sequence cache 1' in PostgreSQL, and then 'auction rebuild'.";

    internal const string FindSequenceCache = """
        select exists (select from pg_sequence where seqrelid = to_regclass('auction.mt_events_sequence') and seqcache > 1)
        """;

    // The first with MERGE.
    private const int OldestVersion = 15;

    // Other clients of a busy pooler can hide its sharing from one look.
    private const int LooksAtPooler = 5;

    /// <summary>Checks the server on bare connections, which leave no setting or lock in a pooler's sessions.</summary>
    internal static async Task CheckServerAsync(string connectionString)
    {
        var builder = ConnectionStrings.SourceBuilder(connectionString);
        builder.ConnectionStringBuilder.Pooling = false;
        await using var source = builder.Build();
        await using var connection = await Schema.ConnectAsync(source);
        if (connection.PostgreSqlVersion.Major < OldestVersion)
        {
            throw new StartupException(
                $"The database is PostgreSQL {connection.PostgreSqlVersion}, and a node needs {OldestVersion} or later."
            );
        }

        // A pooler greets its client with a made-up process id.
        var isPooled = await BackendOfAsync(connection) != connection.ProcessID;
        if (isPooled && await SharesSessionsAsync(source, connection))
        {
            throw new StartupException(
                "The database connection goes through a pooler in transaction or statement mode, such as PgBouncer. "
                    + "A node keeps locks, settings and prepared statements in its sessions. "
                    + "Connect to PostgreSQL directly, or use pool_mode = session."
            );
        }
    }

    internal static async Task CheckSequenceAsync(NpgsqlConnection connection)
    {
        if (await connection.ScalarAsync<bool>(FindSequenceCache))
        {
            throw new StartupException(SequenceIsCached);
        }
    }

    /// <summary>Whether one client's statements move between backends, or two clients get the same one.</summary>
    private static async Task<bool> SharesSessionsAsync(NpgsqlDataSource source, NpgsqlConnection first)
    {
        await using var second = await Schema.ConnectAsync(source);
        var backend = await BackendOfAsync(first);
        for (var look = 0; look < LooksAtPooler; look++)
        {
            if (await BackendOfAsync(first) != backend || await BackendOfAsync(second) == backend)
            {
                return true;
            }
        }

        return false;
    }

    private static Task<int> BackendOfAsync(NpgsqlConnection connection) =>
        connection.ScalarAsync<int>("select pg_backend_pid()");
}
