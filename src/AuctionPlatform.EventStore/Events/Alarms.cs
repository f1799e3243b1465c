namespace AuctionPlatform.EventStore.Events;

/// <summary>
/// The rounds that must be woken at some time: those with a deadline, and those closed but not yet settled.
/// </summary>
public sealed class Alarms(Database database)
{
    internal const string Schema = """
        create table if not exists auction.alarms (stream varchar primary key, due_at timestamptz not null);
        create index if not exists alarms_due on auction.alarms (due_at);
        """;

    /// <summary>
    /// Takes due alarms, and puts them off until <paramref name="leasedUntil"/>, when they ring again unless their
    /// round has finished.
    /// </summary>
    public Task<List<string>> TakeDueAsync(DateTimeOffset now, DateTimeOffset leasedUntil, int count) =>
        database.Source.ListAsync(
            """
            update auction.alarms set due_at = $2
            where stream = any (array (select stream from auction.alarms where due_at <= $1 order by due_at limit $3 for update skip locked))
            returning stream
            """,
            [now, leasedUntil, count],
            row => row.GetString(0)
        );

    /// <summary>
    /// Moves an alarm that was taken, unless its round has set it anew meanwhile, as an amendment does.
    /// </summary>
    public Task SnoozeAsync(string stream, DateTimeOffset leasedUntil, DateTimeOffset until) =>
        database.Source.ExecuteAsync(
            "update auction.alarms set due_at = $3 where stream = $1 and due_at = $2",
            stream,
            leasedUntil,
            until
        );
}
