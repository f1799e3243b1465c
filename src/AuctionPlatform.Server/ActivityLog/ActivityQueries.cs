using AuctionPlatform.Server.ReadModels;
using Npgsql;

namespace AuctionPlatform.Server.ActivityLog;

/// <summary>Which activity a list shows.</summary>
/// <param name="Subject">Only that of the rounds and accounts with this id.</param>
/// <param name="Action">Only this action.</param>
/// <param name="Role">Only changes to accounts of this role.</param>
public sealed record ActivityFilter(string? Subject = null, string? Action = null, Role? Role = null)
{
    /// <summary>Only what the accounts with this id did.</summary>
    public string? By { get; init; }

    /// <summary>An item need fit only one of <see cref="Subject"/> and <see cref="By"/>.</summary>
    public bool MatchesEither { get; init; }

    /// <summary>Leaves out the changes to a removed account, whose id may have been given again.</summary>
    public bool OnlyPresentHolder { get; init; }
}

/// <summary>Who did what, and when.</summary>
public sealed class ActivityQueries(Database database)
{
    private const string SubjectRemoved = $"""
        exists (select from auction.activity later
          where subject = a.subject and position >= a.position and {ActivityRows.NotACreation}
            and action = split_part(a.action, '.', 1) || '.removed')
        """;

    // The rows name a role by its number, and only these two can be removed.
    private static readonly string ActorRemoved = $"""
        exists (select from auction.activity later
          where subject = a.actor collate "C" and position > a.position and {ActivityRows.NotACreation}
            and action = case a.actor_role
              when {Role.Operator:D} then 'operator.removed' when {Role.Auditor:D} then 'auditor.removed' end)
        """;

    public async Task<Page<ActivityItem>> ListAsync(ActivityFilter filter, Paging paging)
    {
        var prefix = filter.Role is { } role ? $"{Account.Noun(role)}." : "";
        var rows = await database.ListSource.ListAsync(
            $"""
            select position, at, actor, action, subject, actor_role, detail, standing_bids,
              (select title from auction.rounds where id = a.subject and starts_with(a.action, 'round.')),
              {SubjectRemoved}, {ActorRemoved}
            from auction.activity a
            where position {paging.Beyond} $1 and {Matches(filter)} and starts_with(action, $5)
            order by position {paging.Order} limit $2
            """,
            [paging.Bound, paging.Limit + 1, filter.Subject ?? "", filter.Action ?? "", prefix, filter.By ?? ""],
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
        var actor = filter.By switch
        {
            null => "true",
            Account.RootOperator => "actor = $6",
            _ => $"actor = $6 and {ActivityRows.NotByRoot}",
        };
        var holder = filter.OnlyPresentHolder ? $"not {SubjectRemoved}" : "true";
        return $"({subject} {(filter.MatchesEither ? "or" : "and")} {actor}) and {action} and {holder}";
    }

    private static ActivityItem Item(NpgsqlDataReader row)
    {
        var at = row.GetFieldValue<DateTimeOffset>(1);
        var item = new ActivityItem(at, row.GetString(2), row.GetString(3), row.GetString(4))
        {
            ByRole = (Role)row.GetInt32(5),
            Detail = row.TextOrNull(6),
            Title = row.TextOrNull(8),
            SubjectRemoved = row.GetBoolean(9) ? true : null,
            ByRemoved = row.GetBoolean(10) ? true : null,
        };
        return row.IsDBNull(7) ? item : item.WithStandingBids(row.GetFieldValue<string[]>(7));
    }
}
