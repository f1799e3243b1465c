using System.Text;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.Rounds;
using AuctionPlatform.Web.WebConsole.Frame;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace AuctionPlatform.Web.WebConsole.Outcomes;

/// <summary>A settled round. Every page is made from the caller's own copy of the outcome, so it cannot show money that the API withholds.</summary>
internal sealed class OutcomePages(Visit visit, RoundService rounds, AuditService audit)
{
    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet("/rounds/{id}/awards/{bidder}", (string id, string bidder, OutcomePages page) =>
            page.AwardAsync(id, bidder)
        );
        pages.MapGet("/rounds/{id}/goods", (string id, OutcomePages page) => page.GoodsAsync(id));
        pages.MapGet("/rounds/{id}/outcome.csv", (string id, OutcomePages page) => page.CsvAsync(id));
    }

    public Task<IResult> ShowAsync(RoundView round) =>
        WithOutcomeAsync(round, (outcome, weights) =>
            visit.Show(new OutcomePage.Data(round, outcome, weights, AskedEnvy(round, outcome, weights)))
        );

    private async Task<IResult> AwardAsync(string id, string bidder)
    {
        var found = await rounds.ViewAsync(visit.Caller, id);
        return found.Refused
            ? visit.Refuse(found.Refusal)
            : await WithOutcomeAsync(found.Value, (outcome, weights) =>
                outcome.Awards.FirstOrDefault(award => award.Bidder == bidder) is { } award
                    ? visit.Show(
                        new AwardPage.Data(
                            found.Value,
                            award,
                            weights,
                            PaymentStep.Of(award, outcome, found.Value, weights)
                        )
                    )
                    : visit.Refuse(
                        Account.Unknown(Role.Bidder, bidder) with
                        {
                            Message = $"Bidder '{bidder}' has no award in this round.",
                        }
                    )
            );
    }

    private async Task<IResult> GoodsAsync(string id)
    {
        var found = await rounds.ViewAsync(visit.Caller, id);
        var outcome = found.Value?.Status == RoundStatus.Settled ? await rounds.OutcomeAsync(visit.Caller, id) : null;
        return (found.Refusal ?? outcome?.Refusal) is { } refusal
            ? visit.Refuse(refusal)
            : visit.Show(new GoodsPage.Data(found.Value!, outcome?.Value));
    }

    // The byte-order mark makes Excel read it as UTF-8.
    private async Task<IResult> CsvAsync(string id) =>
        await rounds.OutcomeAsync(visit.Caller, id) is var outcome && outcome.Refused
            ? visit.Refuse(outcome.Refusal)
            : Results.File(
                Encoding.UTF8.GetBytes($"\uFEFF{OutcomeCsv.Of(outcome.Value)}\n"),
                "text/csv; charset=utf-8",
                $"{id}-outcome.csv"
            );

    private async Task<IResult> WithOutcomeAsync(RoundView round, Func<Outcome, GoodWeights, IResult> show)
    {
        var outcome = await rounds.OutcomeAsync(visit.Caller, round.Id);
        if (outcome.Refused)
        {
            return visit.Refuse(outcome.Refusal);
        }

        var profiles = await audit.ProfilesAsync(visit.Caller, round);
        return profiles.Refused ? visit.Refuse(profiles.Refusal) : show(outcome.Value, new(round, profiles.Value));
    }

    /// <summary>Unless asked otherwise: the visitor, or else the last winner, looks at the first.</summary>
    private Envy? AskedEnvy(Terms terms, Outcome outcome, GoodWeights weights)
    {
        var awards = outcome.Awards.Take(terms.BundlesFor(outcome.Awards.Count)).ToList();
        if (awards is not [var first, _, ..])
        {
            return null;
        }

        var viewer = awards.Skip(1).FirstOrDefault(award => award.Bidder == visit.Caller.Viewer) ?? awards[^1];
        return (Named("envier", viewer), Named("envied", first)) is ({ } own, { } other)
            ? Envy.Between(own, other, weights)
            : null;

        Award? Named(string field, Award otherwise)
        {
            visit.Form.Default(field, otherwise.Bidder);
            var bidder = visit.Form[field];
            return visit.Form.Try(field, () =>
                awards.FirstOrDefault(award => award.Bidder == bidder)
                ?? throw new InvalidAuctionException("No winner of this round has that id.")
            );
        }
    }
}
