namespace AuctionPlatform.EventStore;

/// <summary>What can go wrong with PostgreSQL under a running node, and would not name itself.</summary>
/// <param name="FreeConnections">How many more the server, the database and the node's role all allow.</param>
/// <param name="IsSequenceCached">See <see cref="Prerequisites.SequenceIsCached"/>.</param>
public sealed record DatabaseHealth(long FreeConnections, bool IsSequenceCached)
{
    private const string Read = $"""
        select greatest(0, least(
            current_setting('max_connections')::int - current_setting('superuser_reserved_connections')::int
              - coalesce(current_setting('reserved_connections', true)::int, 0) - count(*),
            (select nullif(datconnlimit, -1) from pg_database where datname = current_database())
              - count(*) filter (where datname = current_database()),
            (select nullif(rolconnlimit, -1) from pg_roles where rolname = session_user)
              - count(*) filter (where usename = session_user))),
          ({Prerequisites.FindSequenceCache})
        from pg_stat_activity where datid is not null and usesysid is not null
        """;

    public static async Task<DatabaseHealth> ReadAsync(Database database)
    {
        try
        {
            var rows = await database.Source.ListAsync(Read, [], row => new DatabaseHealth(
                row.GetInt64(0),
                row.GetBoolean(1)
            ));
            return rows.Single();
        }
        catch (Exception failure) when (Database.IsOutOfConnections(failure))
        {
            return new(FreeConnections: 0, IsSequenceCached: false);
        }
    }
}
