namespace AuctionPlatform.EventStore.Backups;

/// <summary>The tables that a backup holds besides the events, since nothing can compute them again.</summary>
internal static class KeptTables
{
    private static readonly string[] Names = ["ledger", "ledger_owed", "ledger_head", "key_history"];

    // The ids that callers gave their draws are streams with no events. So are the draws of a series, once all are pruned.
    private const string DrawIdsOut = """
        select json_build_object('table', 'draw_ids', 'row', t)::text
        from (select id, type, version from auction.mt_streams s
              where version < 0 or (id like 'draws/%' and not exists (select from auction.mt_events where stream_id = s.id))) t
        """;

    private const string DrawIdsIn = """
        insert into auction.mt_streams (id, type, version)
        select r.id, r.type, r.version from restored, jsonb_populate_record(null::auction.mt_streams, line -> 'row') r
        where line ->> 'table' = 'draw_ids';
        """;

    /// <summary>A query for one line of JSON for each row.</summary>
    public static string CopyOut =>
        string.Join(
            " union all ",
            Names
                .Select(name => $"select json_build_object('table', '{name}', 'row', t)::text from auction.{name} t")
                .Append(DrawIdsOut)
        );

    /// <summary>
    /// Statements that replace the tables' rows with those among the lines of the table <c>restored</c>.
    /// </summary>
    public static string MoveIn(Identity backup)
    {
        var empty = string.Concat(Names.Select(name => $"delete from auction.{name};"));
        if (backup.FormatVersion == 1)
        {
            return empty + Ledger.LedgerTables.Schema;
        }

        var fill = Names.Select(name =>
            $"""
                insert into auction.{name}
                select r.* from restored, jsonb_populate_record(null::auction.{name}, line -> 'row') r
                where line ->> 'table' = '{name}';
                """
        );
        return $"""
            {empty} {string.Concat(fill)}
            {DrawIdsIn}
            select setval('auction.ledger_owed_id_seq', greatest(1, max(id))) from auction.ledger_owed;
            analyze auction.ledger;
            """;
    }
}
