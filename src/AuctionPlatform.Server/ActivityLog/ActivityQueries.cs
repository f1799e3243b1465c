using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.EventStore;
using AuctionPlatform.Server.ReadModels;
using Npgsql;

namespace AuctionPlatform.Server.ActivityLog;

/// <summary>Which activity a list shows.</summary>
/// <param name="Subject">Only that of the rounds and accounts with this id.</param>
/// <param name="Action">Only this action.</param>
/// <param name="Role">Only changes to accounts of this role.</param>
public sealed record ActivityFilter(string? Subject = null, string? Action = null, Role? Role = null);

/// <summary>Who did what, and when.</summary>
public sealed class ActivityQueries(Database database)
{
    public async Task<Page<ActivityItem>> ListAsync(ActivityFilter filter, Paging paging)
    {
        var prefix = filter.Role is { } role ? $"{Account.Noun(role)}." : "";
        var rows = await database.ListSource.ListAsync(
            $"""
            select position, at, actor, action, subject, actor_role, detail, standing_bids from auction.activity
            where position {paging.Beyond} $1 and {Matches(filter)} and starts_with(action, $5)
            order by position {paging.Order} limit $2
            """,
            [paging.Bound, paging.Limit + 1, filter.Subject ?? "", filter.Action ?? "", prefix],
            row => (row.GetInt64(0), Item(row))
        );
        return paging.Cut(rows);
    }

    // Creations are in no index of this table, so a round's own is found through the round list.
    private static string Matches(ActivityFilter filter)
    {
        var subject = filter.Subject is null
            ? "true"
            : $"(subject = $3 and {ActivityRows.NotACreation} "
                + "or position = (select position from auction.rounds where id = $3))";
        var action = filter.Action switch
        {
            null => "true",
            ActivityActions.RoundCreated => "action = $4",
            _ => $"action = $4 and {ActivityRows.NotACreation}",
        };
        return $"{subject} and {action}";
    }

    private static ActivityItem Item(NpgsqlDataReader row)
    {
        var at = row.GetFieldValue<DateTimeOffset>(1);
        var item = new ActivityItem(at, row.GetString(2), row.GetString(3), row.GetString(4))
        {
            ByRole = (Role)row.GetInt32(5),
            Detail = row.TextOrNull(6),
        };
        return row.IsDBNull(7) ? item : item.WithStandingBids(row.GetFieldValue<string[]>(7));
    }
}
