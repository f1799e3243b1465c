using AuctionPlatform.Server.Publishing;
using AuctionPlatform.Web.WebConsole.Frame;
using AuctionPlatform.Web.WebConsole.SignIn;

namespace AuctionPlatform.Web.WebConsole.Publishing;

/// <summary>The award notice of a published round, which is the same for every reader.</summary>
internal sealed class NoticePages(Visit visit, PublishedRounds published, Names names)
{
    private const int AwardsPerPage = 50;

    public static void Map(IEndpointRouteBuilder pages) =>
        pages
            .MapGet("/rounds/{id}/notice", (string id, NoticePages page) => page.ShowAsync(id))
            .For(AllowedRoles.EveryRole)
            .OrAnyoneIfPublished()
            .EvenIfSuspended();

    /// <summary>A round that is not published gets the reply that a round which does not exist would.</summary>
    public async Task<IResult> ShowAsync(string id)
    {
        if (await published.FindAsync(id) is not { } round)
        {
            return visit.IsSignedIn
                ? visit.Refuse(Refusal.UnknownRound(id))
                : Results.Challenge(authenticationSchemes: [CookieScheme.Name]);
        }

        if (round.Refused)
        {
            return visit.Refuse(round.Refusal);
        }

        var page = new NoticePage.Data(round.Value, Slice.Asked(visit.Form, AwardsPerPage, round.Value.BidCount));
        if (round.Value.Status == RoundStatus.Cancelled)
        {
            return visit.Show(page);
        }

        var outcome = await published.OutcomeAsync(round.Value);
        if (outcome.Refused)
        {
            return visit.Refuse(outcome.Refusal);
        }

        var awards = outcome.Value.Awards;
        var firstWinner = awards.Where(award => award.Goods.Count > 0).Take(1);
        names.Add(await published.NamesAsync([.. page.Slice.Cut(awards), .. firstWinner]));
        return visit.Show(page with { Outcome = outcome.Value });
    }
}
