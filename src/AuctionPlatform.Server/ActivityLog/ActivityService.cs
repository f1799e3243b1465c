using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.ReadModels;

namespace AuctionPlatform.Server.ActivityLog;

/// <summary>Who did what. Staff see all of it, and anyone else the changes to its own account.</summary>
internal sealed class ActivityService(ActivityQueries queries, ReadModelProgress progress)
{
    public async Task<Page<ActivityItem>> ListAsync(Caller caller, ActivityFilter filter, Paging paging)
    {
        Validation.CheckText(filter.Subject ?? "", "The subject");
        Validation.CheckText(filter.Action ?? "", "The action");
        Validation.CheckText(filter.By ?? "", "The id of who acted");
        if (!caller.IsStaff)
        {
            if (filter.Subject is not null && filter.Subject != caller.Id)
            {
                return new([], null);
            }

            filter = filter with
            {
                Subject = caller.Id,
                Role = caller.Role,
                By = filter.MatchesEither ? null : filter.By,
                MatchesEither = false,
            };
        }

        var isCurrent = await progress.CatchUpAsync();
        return await queries.ListAsync(filter, paging) with { Stale = !isCurrent };
    }
}
