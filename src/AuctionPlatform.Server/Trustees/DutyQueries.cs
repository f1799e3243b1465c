using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.EventStore;

namespace AuctionPlatform.Server.Trustees;

public sealed class DutyQueries(Database database)
{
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
            """
            select round, kind from (
              select round, case
                when stage = 'confirm' then 'confirm'
                when stage in ('release', 'amend') and due_at <= $3 then 'release'
                when stage in ('approve', 'amend') and due_at > $3 and $5 then 'approve' end as kind
              from auction.duties where trustee = $1 and round > $2) due
            where kind is not null order by round limit $4
            """,
            [trustee, after ?? "", now, limit, withApprovals],
            row => new Duty(row.GetString(0), Enum.Parse<DutyKind>(row.GetString(1), ignoreCase: true))
        );
        return new(duties, duties.Count == limit ? duties[^1].Round : null);
    }
}
