using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Server.Bills;
using Npgsql;

namespace AuctionPlatform.Server.Feed;

public sealed class FeedQueries(Database database)
{
    /// <summary>The feed after a position, oldest first, and the position to ask from next.</summary>
    /// <param name="viewer">The bidder that asks, or null for a caller that sees every round.</param>
    /// <param name="after">A position.</param>
    /// <param name="limit">How many items to look at, visible or not.</param>
    public async Task<(IReadOnlyList<FeedItem> Items, long Next)> AfterAsync(string? viewer, long after, int limit)
    {
        var rows = await database.ListSource.ListAsync(
            """
            select f.position, f.type, f.round, f.at, r.title,
              $3 = '' or not r.has_roster or exists (select from auction.guests g where g.bidder = $3 and g.position = r.position)
            from auction.feed f join auction.rounds r on r.id = f.round
            where f.position > $1 order by f.position limit $2
            """,
            [after, limit, viewer ?? ""],
            row => (Item: ItemOf(row), Visible: row.GetBoolean(5))
        );
        return ([.. rows.Where(row => row.Visible).Select(row => row.Item)], rows.Count > 0 ? rows[^1].Item.Id : after);
    }

    /// <summary>The feed for staff, with voids and credits. Only webhooks get those.</summary>
    public Task<List<FeedItem>> WithBillsAfterAsync(long after, int limit) =>
        database.ListSource.ListAsync(
            $"""
            (select f.position, f.type, f.round, f.at, r.title, null as bidder
             from auction.feed f join auction.rounds r on r.id = f.round where f.position > $1 order by f.position limit $2)
            union all
            (select position, case kind when {BillKind.Void:D} then '{FeedItem.AwardVoided}' else '{FeedItem.BidderCredited}' end,
                    coalesce(round, ''), at, null, bidder
             from auction.bill_lines where {BillRows.IsNews} and position > $1 order by position limit $2)
            order by position limit $2
            """,
            [after, limit],
            row => ItemOf(row) with { Bidder = row.TextOrNull(5) }
        );

    /// <summary>The position of the last item, or 0.</summary>
    public async Task<long> EndAsync()
    {
        var rows = await database.ListSource.ListAsync("select coalesce(max(position), 0) from auction.feed", [], row =>
            row.GetInt64(0)
        );
        return rows.Single();
    }

    private static FeedItem ItemOf(NpgsqlDataReader row) =>
        new(
            row.GetInt64(0),
            row.GetString(1),
            row.GetString(2),
            row.GetFieldValue<DateTimeOffset>(3),
            row.TextOrNull(4)
        );
}
