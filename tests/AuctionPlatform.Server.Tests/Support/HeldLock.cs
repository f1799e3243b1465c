using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Testing;
using Npgsql;

namespace AuctionPlatform.Server.Tests.Support;

/// <summary>Stalls a part of a node from the database's side, until the connection is closed.</summary>
internal static class HeldLock
{
    public static async Task<NpgsqlConnection> BeginAsync(this TestNode node, string sql)
    {
        var connection = new NpgsqlConnection($"{node.ConnectionString};Pooling=false");
        await connection.OpenAsync();
        await connection.ExecuteAsync($"begin; {sql}");
        return connection;
    }

    /// <summary>The read models must have taken in something already.</summary>
    public static async Task<NpgsqlConnection> StallReadModelsAsync(this TestNode node)
    {
        await node.Operator.ListRoundsAsync();
        return await node.BeginAsync(
            $"select from auction.mt_event_progression where name = '{ReadModelProjection.Shard}' for update"
        );
    }

    public static Task UntilWaitingAsync(this TestNode node, string cause, int connections = 1) =>
        Wait.UntilAsync($"{connections} wait for a lock", async () =>
        {
            var waiting = await node.SqlAsync(
                $"select pid from pg_stat_activity where datname = current_database() and wait_event = '{cause}'"
            );
            return waiting.Count == connections;
        });
}
