using AuctionPlatform.EventStore.ReadModels;
using Npgsql;
using NpgsqlTypes;

namespace AuctionPlatform.EventStore.Backups;

/// <summary>Loads a backup into a database that has no events, whole or not at all.</summary>
public static class Restore
{
    // Roughly how much of its time a restore has taken by the end of each step.
    private const double CopiedAt = 0.1;
    private const double MovedInAt = 0.3;

    // Positions are kept, so that a reader of the feed resumes where it was. The daemon starts from the last of them.
    // With no events there must be no row of progress, as Marten inserts its own when it starts from 0.
    private const string MoveIn = $"""
        insert into auction.mt_streams (id, version, created, timestamp)
        select line ->> 'stream', max((line ->> 'version')::bigint), min((line ->> 'storedAt')::timestamptz), max((line ->> 'storedAt')::timestamptz)
        from restored where line ? 'position' group by 1;

        insert into auction.mt_events (seq_id, id, stream_id, version, type, timestamp, data, mt_dotnet_type)
        select (line ->> 'position')::bigint, gen_random_uuid(), line ->> 'stream', (line ->> 'version')::bigint, line ->> 'type',
          (line ->> 'storedAt')::timestamptz, line -> 'data', ''
        from restored where line ? 'position';

        select setval('auction.mt_events_sequence', max(seq_id)) from auction.mt_events;
        delete from auction.mt_event_progression;
        insert into auction.mt_event_progression (name, last_seq_id)
        select name, last from unnest(array['HighWaterMark', '{ReadModelProjection.Shard}']) name, (select max(seq_id) as last from auction.mt_events) events
        where last is not null;
        analyze auction.mt_streams, auction.mt_events;
        """;

    /// <exception cref="StartupException">The database or the master key does not fit.</exception>
    public static async Task RunAsync(Database database, BackupFile backup, Action<double>? progress = null)
    {
        Schema.Check(backup.Identity, database.Key, "backup");
        await Schema.WhileLockedAsync(database, async connection =>
        {
            if (await Schema.FindIdentityAsync(connection) is { } existing)
            {
                Schema.CheckFormat(existing, "database");
                await RefuseUnlessIdleAndEmptyAsync(connection);
            }

            await Schema.CreateTablesAsync(database, connection);
            await using var transaction = await connection.BeginTransactionAsync();
            await connection.ExecuteAsync(
                "set local idle_in_transaction_session_timeout = 0; create temporary table restored (line jsonb) on commit drop"
            );
            await CopyInAsync(connection, backup, share => progress?.Invoke(share * CopiedAt));
            await using (var moveIn = connection.Command(MoveIn + KeptTables.MoveIn(backup.Identity)))
            {
                moveIn.CommandTimeout = 0;
                await moveIn.ExecuteNonQueryAsync();
            }

            await ReadModelRebuild.RunAsync(database, transaction, share =>
                progress?.Invoke(MovedInAt + (share * (1 - MovedInAt)))
            );
            await connection.ExecuteAsync($"insert into auction.alarms (stream, due_at) {database.Features.Alarms}");
            await connection.ExecuteAsync(database.Features.ForgetPositions);
            await Schema.RecordAsync(connection, backup.Identity);
            if (backup.Identity.FormatVersion < Schema.FormatVersion)
            {
                await Upgrade.FinishAsync(database, transaction, backup.Identity);
            }

            await transaction.CommitAsync();
            return backup;
        });
    }

    private static async Task RefuseUnlessIdleAndEmptyAsync(NpgsqlConnection connection)
    {
        if (await connection.ScalarAsync<bool>("select exists (select from auction.mt_streams)"))
        {
            throw new StartupException("The database is not empty: it already holds events. Restore into a new one.");
        }

        // A running node would go on signing under the name that the restore replaces.
        if (await OtherNodes.AreConnectedAsync(connection))
        {
            throw new StartupException("A node is running on this database. Stop it before you restore.");
        }
    }

    private static async Task CopyInAsync(NpgsqlConnection connection, BackupFile backup, Action<double> progress)
    {
        await using var copy = await connection.BeginBinaryImportAsync("copy restored from stdin (format binary)");
        var copied = 0L;
        foreach (var line in backup.Lines())
        {
            await copy.StartRowAsync();
            await copy.WriteAsync(line, NpgsqlDbType.Jsonb);
            copied++;
            progress((double)copied / (backup.Events + backup.Rows));
        }

        await copy.CompleteAsync();
    }
}
