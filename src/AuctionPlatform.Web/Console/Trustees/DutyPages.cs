using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Trustees;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Trustees;

/// <summary>A trustee's own pages, and the JSON that the scripts of trustees and of sealed bids ask for.</summary>
internal static class DutyPages
{
    public const string Path = "/duties";

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet(Path, ListAsync).For(AllowedRoles.Trustees);
        pages.MapGet("/duties/{id}", ShowAsync).For(AllowedRoles.Trustees);
        pages.MapGet("/duties/{id}/closing.json", ClosingAsync).For(AllowedRoles.Trustees);
        pages.MapPost("/duties/{id}/approval", ApproveAsync).For(AllowedRoles.Trustees);
        pages.MapPost("/duties/{id}/release", ReleaseAsync).For(AllowedRoles.Trustees);
        pages.MapGet("/rounds/{id}/terms.json", TermsAsync).For(AllowedRoles.EveryRole);
        pages.MapGet("/rounds/{id}/standing-bid.json", StandingBidAsync).For(AllowedRoles.Bidders);
    }

    private static IResult Json<T>(Result<T> result)
        where T : class => result.Refused ? Replies.Problem(result.Refusal) : Replies.Json(result.Value);

    private static async Task<IResult> ListAsync(Visit visit, DutyService duties) =>
        visit.Show(new DutiesPage.Data(await duties.AgendaAsync(visit.Caller)));

    private static async Task<IResult> ShowAsync(string id, Visit visit, TermsService terms, DutyService duties)
    {
        var round = await terms.ViewAsync(visit.Caller, id);
        if (round.Refused)
        {
            return visit.Refuse(round.Refusal);
        }

        var progress = await duties.ProgressAsync(visit.Caller, id);
        return progress.Refused
            ? visit.Refuse(progress.Refusal)
            : visit.Show(new DutyPage.Data(round.Value, progress.Value));
    }

    private static async Task<IResult> TermsAsync(string id, Visit visit, TermsService terms) =>
        Json(await terms.SignedAsync(visit.Caller, id));

    private static async Task<IResult> StandingBidAsync(string id, Visit visit, RoundService rounds) =>
        Json(await rounds.StandingBidAsync(visit.Caller, id));

    private static async Task<IResult> ClosingAsync(string id, Visit visit, DutyService duties) =>
        Json(await duties.ClosingAsync(visit.Caller, id, visit.Cancel));

    private static async Task<IResult> ApproveAsync(string id, Visit visit, DutyService duties)
    {
        var form = visit.Form;
        var approval = new NewApproval(
            form["signature"],
            form.Text("round-key", "The round key"),
            form.Whole("proposal", 0, int.MaxValue)
        );
        return form.FirstFault is { } fault
            ? Replies.Problem(fault)
            : Json(await duties.ApproveAsync(visit.Caller, id, approval));
    }

    private static async Task<IResult> ReleaseAsync(string id, Visit visit, DutyService duties)
    {
        var release = new Release([visit.Form["round-key"]], [], visit.Form["signature"]);
        return Json(await duties.ReleaseAsync(visit.Caller, id, release, visit.Cancel));
    }
}
