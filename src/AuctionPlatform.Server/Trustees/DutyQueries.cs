using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.EventStore;

namespace AuctionPlatform.Server.Trustees;

public sealed class DutyQueries(Database database)
{
    /// <summary>What is due from a trustee, in order of round.</summary>
    public async Task<Page<Duty>> ListAsync(string trustee, DateTimeOffset now, string? after, int limit)
    {
        var duties = await database.Source.ListAsync(
            """
            select round, stage from auction.duties
            where trustee = $1 and round > $2 and (stage = 'confirm' or (stage = 'release' and due_at <= $3))
            order by round limit $4
            """,
            [trustee, after ?? "", now, limit],
            row => new Duty(row.GetString(0), row.GetString(1) == "confirm" ? DutyKind.Confirm : DutyKind.Release)
        );
        return new(duties, duties.Count == limit ? duties[^1].Round : null);
    }
}
