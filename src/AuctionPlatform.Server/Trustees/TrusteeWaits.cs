namespace AuctionPlatform.Server.Trustees;

/// <summary>How many rounds cannot go on until trustees act.</summary>
/// <param name="Unapproved">Those whose terms a trustee has yet to approve.</param>
/// <param name="Unopened">Those past their deadline, for which too few trustees have answered.</param>
/// <param name="EarliestDeadline">The earliest deadline among the unopened.</param>
internal sealed record TrusteeWaits(long Unapproved, long Unopened, DateTimeOffset? EarliestDeadline)
{
    private const string Read = """
        select count(distinct round) filter (where stage = 'approve'),
          count(distinct round) filter (where stage <> 'approve'),
          min(due_at) filter (where stage <> 'approve')
        from auction.duties where (stage = 'approve' and due_at > $1) or (stage in ('release', 'amend') and due_at <= $1)
        """;

    public static async Task<TrusteeWaits> ReadAsync(Database database, DateTimeOffset now)
    {
        var rows = await database.ListSource.ListAsync(Read, [now], row => new TrusteeWaits(
            row.GetInt64(0),
            row.GetInt64(1),
            row.GetFieldValue<DateTimeOffset?>(2)
        ));
        return rows.Single();
    }
}
