using AuctionPlatform.EventStore.Events;
using JasperFx.Events;
using Marten;
using Marten.Services;
using Npgsql;

namespace AuctionPlatform.EventStore.ReadModels;

/// <summary>
/// Computes the read models again, in one transaction, up to the point that the daemon has reached.
/// That point does not move, so nodes may keep running: their lists and their daemon wait, and bidding goes on.
/// </summary>
public static class ReadModelRebuild
{
    /// <summary>Rebuilds, and returns the position that the read models cover.</summary>
    /// <param name="database">The database.</param>
    /// <param name="progress">Told the share that is done, from 0 to 1.</param>
    public static async Task<long> RunAsync(Database database, Action<double>? progress = null)
    {
        await using var connection = await database.Source.OpenConnectionAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        var position = await RunAsync(database, transaction, progress);
        await transaction.CommitAsync();
        return position;
    }

    internal static async Task<long> RunAsync(
        Database database,
        NpgsqlTransaction transaction,
        Action<double>? progress
    )
    {
        var connection = transaction.Connection!;
        await connection.ExecuteAsync("set local idle_in_transaction_session_timeout = 0");

        // The daemon takes this row before it writes any table, so holding it keeps the daemon out.
        var ceiling = await connection.ScalarAsync<long>(
            "select coalesce((select last_seq_id from auction.mt_event_progression where name = $1 for update), 0)",
            ReadModelProjection.Shard
        );
        await connection.ExecuteAsync(database.Features.RecreateReadModels);

        var options = SessionOptions.ForTransaction(transaction);
        options.Timeout = (int)TimeSpan.FromMinutes(10).TotalSeconds;
        await using var session = database.Marten.LightweightSession(options);
        var page = await ReadPageAsync(session, 0, ceiling);
        while (page.Count > 0)
        {
            await database.Features.Fill(session, page);
            await session.SaveChangesAsync();
            progress?.Invoke((double)page[^1].Sequence / ceiling);
            page = await ReadPageAsync(session, page[^1].Sequence, ceiling);
        }

        return ceiling;
    }

    private static Task<IReadOnlyList<IEvent>> ReadPageAsync(IDocumentSession session, long floor, long ceiling)
    {
        var types = EventTypes.Projected.Select(type => type.Name).ToArray();
        return session
            .Events.QueryAllRawEvents()
            .Where(row => row.Sequence > floor && row.Sequence <= ceiling && row.EventTypeName.IsOneOf(types))
            .OrderBy(row => row.Sequence)
            .Take(ReadModelProjection.PageEvents)
            .ToListAsync();
    }
}
