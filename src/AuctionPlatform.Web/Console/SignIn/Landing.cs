using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.ActivityLog;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Server.Rounds;

namespace AuctionPlatform.Web.WebConsole.SignIn;

/// <summary>
/// The first page after signing in. It is the account's own if an operator replaced its key while it had a bid in a
/// round that is still open, as the bidder can then still act on that.
/// </summary>
internal sealed class Landing(ActivityService activity, RoundService rounds)
{
    private const int LatestChanges = 20;
    private const int RoundsAsked = 5;

    public async Task<string> PathAsync(Caller caller)
    {
        if (caller.Role != Role.Bidder || caller.Key?.Since is null || caller.Spend() is not null)
        {
            return "/";
        }

        ReadModelProgress.NoteHurry();
        var changes = await activity.ListAsync(caller, new(), new Paging(null, LatestChanges, NewestFirst: true));
        var affected = changes
            .Items.Where(item => item.ByRole == Role.Operator)
            .SelectMany(item => item.StandingBids ?? []);
        foreach (var round in affected.Distinct().Take(RoundsAsked))
        {
            if ((await rounds.ViewForBidAsync(caller, round)).Value?.Status == RoundStatus.Open)
            {
                return $"/bidders/{caller.Id}";
            }
        }

        return "/";
    }
}
