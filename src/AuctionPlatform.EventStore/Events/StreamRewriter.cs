using System.Buffers;
using AuctionPlatform.EventStore.ReadModels;
using Npgsql;

namespace AuctionPlatform.EventStore.Events;

/// <summary>Changes stored events in place, which only an erasure and a rotation of the master key do.</summary>
public sealed class StreamRewriter(Database database)
{
    private const string Rewrite = """
        update auction.mt_events e set data = fresh.data
        from unnest($1::bigint[], $2::jsonb[]) as fresh (position, data)
        where e.seq_id = fresh.position
        """;

    private const string Positions =
        "select seq_id from auction.mt_events where stream_id = $1 and version <= $2 order by version";

    /// <summary>Gives the rows at these positions the data of these events.</summary>
    internal static async Task RewriteAsync(
        NpgsqlConnection connection,
        long[] positions,
        IReadOnlyList<StoredEvent> events
    )
    {
        var data = StoredEventJson.Write(events, new ArrayBufferWriter<byte>());
        await using var command = connection.Command(Rewrite, positions);
        command.Parameters.Add(new NpgsqlParameter { Value = data, DataTypeName = "jsonb[]" });
        command.CommandTimeout = 0;
        await command.ExecuteNonQueryAsync();
    }

    /// <summary>In one commit, replaces all of a stream's events and appends one, if it still has just so many.</summary>
    internal async Task<Commit> ReplaceAsync(string stream, IReadOnlyList<StoredEvent> earlier, StoredEvent added)
    {
        try
        {
            return await CommitAsync(stream, earlier, added).WaitAsync(database.CommandTimeout);
        }
        catch (Exception outage) when (Database.IsOutage(outage))
        {
            return Commit.Unknown;
        }
    }

    private async Task<Commit> CommitAsync(string stream, IReadOnlyList<StoredEvent> earlier, StoredEvent added)
    {
        await using var connection = await database.Source.OpenConnectionAsync();
        await using var transaction = await connection.BeginTransactionAsync();

        // The second set of tables that a rebuild fills would hold what it had read of the stream.
        await connection.ExecuteAsync(ReadModelRebuild.TakeLockInTransaction);
        await using var find = connection.Command(Positions, stream, earlier.Count);
        var positions = await find.ListAsync(row => row.GetInt64(0));
        if (positions.Count != earlier.Count)
        {
            return Commit.Conflict;
        }

        await RewriteAsync(connection, [.. positions], earlier);
        var write = new StreamWrite(stream, earlier.Count) { Events = { added } };
        return await PostgresEventStore.CommitWithAsync(transaction, database.Key, write);
    }
}
