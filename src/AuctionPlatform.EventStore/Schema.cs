using System.Security.Authentication;
using System.Security.Cryptography;
using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.EventStore.Series;
using JasperFx;
using Npgsql;

namespace AuctionPlatform.EventStore;

/// <summary>What a database records about itself, and what a backup carries over.</summary>
public sealed record Identity(int FormatVersion, string LogName, string KeyFingerprint);

/// <summary>Creates the tables of a new database, and checks and upgrades an old one.</summary>
public static class Schema
{
    /// <summary>Raised whenever tables or events change in a way that an older release would misread.</summary>
    public const int FormatVersion = 3;

    private const string AllExist = "select bool_and(to_regclass(name) is not null) from unnest($1) name";

    private const string Tables = """
        create table if not exists auction.identity (
          only_row bool primary key default true check (only_row),
          format_version int not null,
          log_name text not null,
          key_fingerprint text not null);
        """;

    /// <summary>Makes the database ready for a node. Nodes that start together take turns.</summary>
    /// <param name="database">The database.</param>
    /// <param name="moreTables">Idempotent SQL for the tables of the layers above.</param>
    public static Task<Identity> OpenAsync(Database database, string moreTables) =>
        WhileLockedAsync(database, async connection =>
        {
            var identity = await FindIdentityAsync(connection);
            if (identity is null)
            {
                await CreateTablesAsync(database, connection);
                identity = new(
                    FormatVersion,
                    $"auction-{RandomNumberGenerator.GetHexString(16, lowercase: true)}",
                    database.Key.Fingerprint
                );
                await RecordAsync(connection, identity);
            }

            Check(identity, database.Key, "database");
            await Prerequisites.CheckSequenceAsync(connection);
            await connection.ExecuteAsync(moreTables);
            identity = await Upgrade.AdvanceAsync(database, connection, identity);
            database.Key = await KeyHistory.AttachAsync(connection, database.Key);
            if (!await connection.ScalarAsync<bool>(AllExist, [database.Features.ReadModelNames]))
            {
                await ReadModelRebuild.RunAsync(database);
            }

            return identity;
        });

    /// <summary>Checks a database that must already be in use, and changes nothing.</summary>
    public static async Task CheckAsync(Database database)
    {
        await using var connection = await database.ConnectCheckedAsync();
        Check(await IdentityAsync(connection), database.Key, "database");
        await Prerequisites.CheckSequenceAsync(connection);
    }

    /// <summary>False if the server would lose commits in a power cut.</summary>
    public static async Task<bool> IsDurableAsync(Database database)
    {
        await using var connection = await ConnectAsync(database.Source);
        return await connection.ScalarAsync<bool>("select current_setting('fsync')::bool");
    }

    internal static async Task<T> WhileLockedAsync<T>(Database database, Func<NpgsqlConnection, Task<T>> work)
    {
        await using var connection = await database.ConnectCheckedAsync();
        await SchemaLock.TakeAsync(database, connection);
        try
        {
            return await work(connection);
        }
        catch (PostgresException refused) when (refused.SqlState == PostgresErrorCodes.InsufficientPrivilege)
        {
            throw new StartupException($"PostgreSQL refused to set up the schema 'auction': {refused.MessageText}.");
        }
        finally
        {
            if (connection.State == System.Data.ConnectionState.Open)
            {
                await SchemaLock.ReleaseAsync(connection);
            }
        }
    }

    internal static async Task<NpgsqlConnection> ConnectAsync(NpgsqlDataSource source, int attempts = 3)
    {
        try
        {
            return await source.OpenConnectionAsync();
        }
        catch (NpgsqlException slow) when (slow.InnerException is TimeoutException && attempts > 1)
        {
            // A process's first connection also loads and compiles the driver, which can take that long on a busy
            // machine.
            return await ConnectAsync(source, attempts - 1);
        }
        catch (NpgsqlException full) when (Database.IsOutOfConnections(full))
        {
            throw new StartupException(Refusals.OutOfConnections.Message);
        }
        catch (Exception failure) when (failure is NpgsqlException or System.Net.Sockets.SocketException)
        {
            // Npgsql says only that a handshake failed, and not that the certificate is the cause.
            var cause =
                failure.InnerException is AuthenticationException
                    ? "TLS failed. Check that its certificate names this host, and comes from the authority in sslrootcert"
                    : failure.Message;
            throw new StartupException($"Cannot connect to PostgreSQL: {cause.TrimEnd('.')}.");
        }
    }

    internal static async Task CreateTablesAsync(Database database, NpgsqlConnection connection)
    {
        var encoding = await connection.ScalarAsync<string>("select current_setting('server_encoding')");
        if (encoding is not ("UTF8" or "SQL_ASCII"))
        {
            throw new StartupException(
                $"The database's encoding is {encoding}, which cannot hold every text. Create it with ENCODING 'UTF8'."
            );
        }

        // "If not exists" would still need the right to create one, which the owner of a ready-made schema may lack.
        if (await connection.ScalarAsync<bool>("select to_regnamespace('auction') is null"))
        {
            await connection.ExecuteAsync("create schema auction");
        }

        await connection.ExecuteAsync(BillIndex.Drop);
        await connection.ExecuteAsync(SeriesReader.DropIndex);
        await connection.ExecuteAsync(EventSql.DropIndex);
        await database.Marten.Storage.ApplyAllConfiguredChangesToDatabaseAsync(AutoCreate.CreateOrUpdate);

        // The append writes events only to streams that it has just fenced, so checking that again for each row is
        // wasted.
        await connection.ExecuteAsync("alter table auction.mt_events drop constraint fkey_mt_events_stream_id");
        await connection.ExecuteAsync(Tables + Alarms.Schema + database.Features.RecreateReadModels);
        await Upgrade.CreateTablesAsync(database, connection);
    }

    internal static Task RecordAsync(NpgsqlConnection connection, Identity identity) =>
        connection.ExecuteAsync(
            """
            insert into auction.identity (format_version, log_name, key_fingerprint) values ($1, $2, $3)
            on conflict (only_row) do update set format_version = $1, log_name = $2, key_fingerprint = $3
            """,
            identity.FormatVersion,
            identity.LogName,
            identity.KeyFingerprint
        );

    internal static async Task<Identity> IdentityAsync(NpgsqlConnection connection) =>
        await FindIdentityAsync(connection)
        ?? throw new StartupException("This database holds no auctions: no node has ever started on it.");

    internal static async Task<Identity?> FindIdentityAsync(NpgsqlConnection connection)
    {
        if (!await connection.ScalarAsync<bool>("select to_regclass('auction.identity') is not null"))
        {
            return null;
        }

        await using var command = connection.Command(
            "select format_version, log_name, key_fingerprint from auction.identity"
        );
        return (
            await command.ListAsync(row => new Identity(row.GetInt32(0), row.GetString(1), row.GetString(2)))
        ).SingleOrDefault();
    }

    internal static void CheckFormat(Identity identity, string what)
    {
        if (identity.FormatVersion > FormatVersion)
        {
            throw new StartupException(
                $"The {what} has format version {identity.FormatVersion}, newer than version {FormatVersion}, which this release reads. Use a newer release."
            );
        }
    }

    /// <summary>Refuses a database or backup that is too new, or sealed with another key.</summary>
    public static void Check(Identity identity, MasterKey key, string what)
    {
        CheckFormat(identity, what);
        if (identity.KeyFingerprint != key.Fingerprint)
        {
            throw new StartupException(
                $"The master key is not the one that this {what} was sealed with: its fingerprint is {key.Fingerprint}, "
                    + $"and the {what} needs {identity.KeyFingerprint}. Set AUCTION_MASTER_KEY to the original key."
            );
        }
    }
}
