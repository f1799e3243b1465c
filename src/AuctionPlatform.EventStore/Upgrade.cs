using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.EventStore.Ledger;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.EventStore.Series;
using Npgsql;

namespace AuctionPlatform.EventStore;

/// <summary>
/// Takes a database from any earlier format to this one, in two steps. <b>Preparing</b> adds tables and columns that
/// older releases ignore. <b>Finishing</b> raises the version, and waits until no such node is left. Where none is running,
/// both are one transaction.
/// </summary>
public static class Upgrade
{
    /// <summary>Ends the name of each connection and silo of this format. Format 1 had no mark.</summary>
    public const string Mark = "/3";

    // The store's tables that format 1 lacks. Each statement must be safe to run again.
    private const string NewTables = $"""
        {RefuseOlderNodeFunction}
        {LedgerTables.Schema}
        {KeyHistory.Schema}
        {Events.CommitCheck.Schema}
        """;

    // The table is there from preparing until finishing, so that a node that starts meanwhile does not prepare again.
    private const string Prepared = "auction.upgrade_prepared_3";

    // A gateway is in no table, but it reads the members every second, on a connection that does nothing else.
    private const string FindOlderConnection = $"""
        select exists (
          select from pg_stat_activity
          where datname = current_database() and application_name not like '%{Mark}'
            and (application_name ~ '^{ConnectionStrings.ApplicationName}(/[0-9]+)?$'
              or query like '%auction.cluster_version left join auction.cluster_members%'))
        """;

    private const string FindOlderSilo = $"""
        select exists (select from auction.cluster_members where status <> 'Dead' and name not like '%{Mark}')
        """;

    private const string RefuseOlderNodeFunction = """
        create or replace function auction.refuse_older_node() returns trigger language plpgsql as
        $$ begin raise 'The database has a newer format than this release writes. Upgrade this node.'; end $$;
        """;

    // An older gateway that was cut off during the upgrade could otherwise come back and store an instant round.
    private const string ShutOutOlderNodes = $"""
        create or replace trigger refuse_older_node before insert on auction.mt_events for each statement
        when (current_setting('application_name') ~ '^{ConnectionStrings.ApplicationName}$|/2$')
        execute function auction.refuse_older_node()
        """;

    private static string EventIndexes => BillIndex.Schema + SeriesReader.Index + Events.EventSql.Index;

    /// <summary>Whether a node of an older release uses the database.</summary>
    public static async Task<bool> HasOlderNodeAsync(Database database)
    {
        await using var connection = await database.Source.OpenConnectionAsync();
        return await HasOlderNodeAsync(connection);
    }

    /// <summary>Whether some node has finished the upgrade.</summary>
    public static async Task<bool> IsFinishedAsync(Database database)
    {
        await using var connection = await database.Source.OpenConnectionAsync();
        return (await Schema.IdentityAsync(connection)).FormatVersion >= Schema.FormatVersion;
    }

    /// <summary>Goes as far as the other nodes allow.</summary>
    public static Task AdvanceAsync(Database database) =>
        Schema.WhileLockedAsync(database, async connection =>
            await AdvanceAsync(database, connection, await Schema.IdentityAsync(connection))
        );

    /// <summary>
    /// The same, for a caller that holds the schema's lock, which an older node also takes as it starts.
    /// </summary>
    internal static async Task<Identity> AdvanceAsync(Database database, NpgsqlConnection connection, Identity identity)
    {
        if (identity.FormatVersion == Schema.FormatVersion)
        {
            return identity;
        }

        var mayFinish = !await HasOlderNodeAsync(connection);
        var isPrepared = await connection.ScalarAsync<bool>($"select to_regclass('{Prepared}') is not null");
        if (isPrepared && !mayFinish)
        {
            return identity;
        }

        await using var transaction = await connection.BeginTransactionAsync();
        await connection.ExecuteAsync($"{NewTables} {database.Features.Kept} create table if not exists {Prepared} ()");

        // Once more when finishing, as an older node's projection leaves the new columns empty.
        await ReadModelRebuild.RunAsync(database, transaction, progress: null);
        var reached = mayFinish ? await FinishAsync(database, transaction, identity) : identity;
        await transaction.CommitAsync();
        return reached;
    }

    /// <summary>Adds what format 1 lacks to a database that is being created.</summary>
    internal static Task CreateTablesAsync(Database database, NpgsqlConnection connection) =>
        connection.ExecuteAsync($"{NewTables} {database.Features.Kept} {EventIndexes} {ShutOutOlderNodes}");

    /// <summary>The one-time work on a history that comes from an older database or an older backup.</summary>
    internal static async Task<Identity> FinishAsync(
        Database database,
        NpgsqlTransaction transaction,
        Identity identity
    )
    {
        var connection = transaction.Connection!;
        if (identity.FormatVersion == 1)
        {
            await LedgerMigration.RunAsync(connection, database.Key);
        }

        var upgraded = identity with { FormatVersion = Schema.FormatVersion };
        await Schema.RecordAsync(connection, upgraded);
        await connection.ExecuteAsync($"drop table if exists auction.upgrade_prepared, {Prepared}");

        // Last, as its lock holds up every commit until this transaction ends.
        await using var last = connection.Command(EventIndexes + ShutOutOlderNodes);
        last.CommandTimeout = 0;
        await last.ExecuteNonQueryAsync();
        return upgraded;
    }

    private static async Task<bool> HasOlderNodeAsync(NpgsqlConnection connection)
    {
        if (await connection.ScalarAsync<bool>(FindOlderConnection))
        {
            return true;
        }

        // A restored database has no such table until a node starts on it.
        var hasMembers = await connection.ScalarAsync<bool>(
            "select to_regclass('auction.cluster_members') is not null"
        );
        return hasMembers && await connection.ScalarAsync<bool>(FindOlderSilo);
    }
}
