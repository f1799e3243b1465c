using AuctionPlatform.Domain.Webhooks;

namespace AuctionPlatform.Server.Sending;

/// <summary>
/// The progress of each webhook, and of the mail. It is no read model, so a rebuild keeps it; and losing a row only
/// repeats deliveries.
/// </summary>
public sealed class Deliveries(Database database)
{
    internal const string Schema = """
        create table if not exists auction.deliveries (
          webhook text primary key,
          state int not null,
          position bigint not null,
          failures int not null,
          last_delivered_at timestamptz,
          last_error text,
          next_attempt_at timestamptz);
        """;

    /// <summary>A node that ran on the empty database began its mail at 0, and would mail the whole restored history.</summary>
    internal const string ForgetAll = "delete from auction.deliveries";

    private const string Columns = "webhook, state, position, failures, last_delivered_at, last_error, next_attempt_at";

    public async Task<Dictionary<string, Delivery>> ReadAsync()
    {
        var rows = await database.Source.ListAsync($"select {Columns} from auction.deliveries", [], row =>
            (row.GetString(0), DeliveryOf(row))
        );
        return rows.ToDictionary();
    }

    /// <summary>Never moves a webhook back, though a silo that wakes from a freeze may try to.</summary>
    public Task SaveAsync(string webhook, Delivery delivery) =>
        database.Source.ExecuteAsync(
            $"""
            insert into auction.deliveries as d ({Columns}) values ($1, $2, $3, $4, $5, $6, $7)
            on conflict (webhook) do update
            set state = $2, position = $3, failures = $4, last_delivered_at = $5, last_error = $6, next_attempt_at = $7
            where d.position <= $3
            """,
            webhook,
            (int)delivery.State,
            delivery.Position,
            delivery.Failures,
            delivery.LastDeliveredAt,
            delivery.LastError,
            delivery.NextAttemptAt
        );

    public Task ForgetAsync(string webhook) =>
        database.Source.ExecuteAsync("delete from auction.deliveries where webhook = $1", webhook);

    private static Delivery DeliveryOf(Npgsql.NpgsqlDataReader row) =>
        new(
            (DeliveryState)row.GetInt32(1),
            row.GetInt64(2),
            row.GetInt32(3),
            row.GetFieldValue<DateTimeOffset?>(4),
            row.TextOrNull(5),
            row.GetFieldValue<DateTimeOffset?>(6)
        );
}
