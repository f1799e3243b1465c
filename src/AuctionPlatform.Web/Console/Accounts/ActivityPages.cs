using AuctionPlatform.Server.ActivityLog;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Accounts;

internal static class ActivityPages
{
    private const int PerPage = 50;

    public static void Map(IEndpointRouteBuilder pages) => pages.MapGet("/activity", ListAsync);

    private static async Task<IResult> ListAsync(Visit visit, ActivityService activity)
    {
        var id = visit.Form.Text("subject", "The id");
        var filter = new ActivityFilter(id, visit.Form.Text("action", "The action")) { By = id, MatchesEither = true };
        var paging = new Paging(visit.Context.Request.Number("after"), PerPage, NewestFirst: true);
        return visit.Show(new ActivityPage.Data(await activity.ListAsync(visit.Caller, filter, paging)));
    }
}
