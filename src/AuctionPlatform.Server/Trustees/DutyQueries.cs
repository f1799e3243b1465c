using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Server.Trustees;

/// <summary>A round that names a trustee, and what is due from it there, if anything.</summary>
public sealed record AgendaItem(string Round, string? Title, DateTimeOffset ClosesAt, DutyKind? Due);

public sealed class DutyQueries(Database database)
{
    private const string Due = """
        (select round, due_at, case
          when stage = 'confirm' then 'confirm'
          when stage in ('release', 'amend') and due_at <= $2 then 'release'
          when stage in ('approve', 'amend') and due_at > $2 then 'approve' end as kind
        from auction.duties where trustee = $1) due
        """;

    /// <summary>The rounds that a trustee has not confirmed: first those that wait for it, then the latest.</summary>
    public Task<List<AgendaItem>> AgendaAsync(string trustee, DateTimeOffset now, int limit) =>
        database.Source.ListAsync(
            $"""
            select round, title, due_at, kind from {Due} join auction.rounds on id = round
            order by kind in ('approve', 'release') is not true, due_at desc limit $3
            """,
            [trustee, now, limit],
            row => new AgendaItem(
                row.GetString(0),
                row.TextOrNull(1),
                row.GetFieldValue<DateTimeOffset>(2),
                row.IsDBNull(3) ? null : Enum.Parse<DutyKind>(row.GetString(3), ignoreCase: true)
            )
        );

    /// <summary>
    /// What is due from a trustee, in order of round. One of release 1.1.0 could not read a list with approvals.
    /// </summary>
    public async Task<Page<Duty>> ListAsync(
        string trustee,
        bool withApprovals,
        DateTimeOffset now,
        string? after,
        int limit
    )
    {
        var duties = await database.Source.ListAsync(
            $"""
            select round, kind from {Due}
            where round > $3 and kind is not null and (kind <> 'approve' or $4) order by round limit $5
            """,
            [trustee, now, after ?? "", withApprovals, limit],
            row => new Duty(row.GetString(0), Enum.Parse<DutyKind>(row.GetString(1), ignoreCase: true))
        );
        return new(duties, duties.Count == limit ? duties[^1].Round : null);
    }
}
