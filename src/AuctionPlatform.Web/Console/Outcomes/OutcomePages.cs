using System.Text;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Frame;
using AuctionPlatform.Web.WebConsole.Rounds;

namespace AuctionPlatform.Web.WebConsole.Outcomes;

/// <summary>
/// A settled round. Every page is made from the caller's own copy of the outcome, so it cannot show money that the API
/// withholds.
/// </summary>
internal sealed class OutcomePages(
    Visit visit,
    RoundService rounds,
    AuditService audit,
    RoundBillingService billing,
    RankWeights rankWeights,
    Names names
)
{
    private const int AwardsPerPage = 25;
    private const int GoodsPerPage = 25;

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet("/rounds/{id}/awards/{bidder}", (string id, string bidder, OutcomePages page) =>
            page.AwardAsync(id, bidder)
        );
        pages.MapGet("/rounds/{id}/goods", (string id, OutcomePages page) => page.GoodsAsync(id));
        pages.MapGet("/rounds/{id}/outcome.csv", (string id, OutcomePages page) => page.CsvAsync(id));
    }

    public Task<IResult> ShowAsync(RoundView round) => WithOutcomeAsync(round, async (outcome, weights) =>
        {
            var slice = Slice.Asked(visit.Form, AwardsPerPage, outcome.Awards.Count);
            var envy = AskedEnvy(round, outcome, weights);
            Award[] compared = envy is null ? [] : [envy.Own, envy.Other];
            Award[] shown = [.. slice.Cut(outcome.Awards), .. outcome.Awards.Take(EnvyCard.LongestList), .. compared];
            var invited = (round.Roster ?? []).Take(TermsCard.NamedInvitees).Select(line => line.Bidder);
            await names.LoadAsync([.. shown.Select(award => award.Bidder), .. invited]);
            var billed = visit.Caller.Viewer is { } own
                ? [own]
                : slice.Cut(outcome.Awards).Select(award => award.Bidder);
            var standings = await visit.Form.TryAsync("billing", () => billing.StandingsAsync(round.Id, billed));
            return visit.Show(
                new OutcomePage.Data(round, outcome, slice, weights, envy) { Standings = standings ?? [] }
            );
        });

    private async Task<IResult> AwardAsync(string id, string bidder)
    {
        var found = await rounds.ViewAsync(visit.Caller, id);
        if (found.Refused)
        {
            return visit.Refuse(found.Refusal);
        }

        var round = found.Value;
        return await WithOutcomeAsync(round, async (outcome, weights) =>
        {
            if (outcome.Awards.FirstOrDefault(award => award.Bidder == bidder) is not { } award)
            {
                return visit.Refuse(ErrorCodes.BidderNotFound.Refuse($"Bidder '{bidder}' has no award in this round."));
            }

            var needsRanks = round.Mechanism == Auctioneer.CapacityMechanism && outcome.Revenue is not null;
            var byRank = needsRanks ? await rankWeights.OfAsync(visit.Caller, id, visit.Cancel) : null;
            if (byRank?.Refusal is { } refusal)
            {
                return visit.Refuse(refusal);
            }

            var steps = PaymentStep.Of(award, outcome, round, weights, byRank?.Value);
            var rivals = (steps ?? []).Take(AwardPage.ShownSteps).Select(step => step.SetBy?.Bidder).OfType<string>();
            await names.LoadAsync([bidder, .. rivals]);
            return visit.Show(new AwardPage.Data(round, award, weights, steps, outcome.WinnersUnder(round)));
        });
    }

    private async Task<IResult> GoodsAsync(string id)
    {
        var found = await rounds.ViewAsync(visit.Caller, id);
        if (found.Refused)
        {
            return visit.Refuse(found.Refusal);
        }

        var (round, search) = (found.Value, visit.Form["search"]);
        var goods = round.Goods.Where(good => good.Id.Contains(search, StringComparison.OrdinalIgnoreCase)).ToList();
        var page = new GoodsPage.Data(round, search, goods, Slice.Asked(visit.Form, GoodsPerPage, goods.Count), null);
        if (round.Status != RoundStatus.Settled)
        {
            return visit.Show(page);
        }

        var outcome = await rounds.OutcomeAsync(visit.Caller, id);
        if (outcome.Refused)
        {
            return visit.Refuse(outcome.Refusal);
        }

        var owners = outcome
            .Value.Awards.SelectMany(award => award.Goods, (award, good) => (good, award.Bidder))
            .ToDictionary();
        await names.LoadAsync(page.Slice.Cut(goods).Select(good => owners.GetValueOrDefault(good.Id)).OfType<string>());
        return visit.Show(page with { Owners = owners });
    }

    private async Task<IResult> CsvAsync(string id)
    {
        var outcome = await rounds.OutcomeAsync(visit.Caller, id);
        if (outcome.Refused)
        {
            return visit.Refuse(outcome.Refusal);
        }

        // The byte-order mark makes Excel read it as UTF-8.
        var bytes = Encoding.UTF8.GetBytes($"\uFEFF{OutcomeCsv.Of(outcome.Value)}\n");
        return Results.File(bytes, "text/csv; charset=utf-8", $"{id}-outcome.csv");
    }

    private async Task<IResult> WithOutcomeAsync(RoundView round, Func<Outcome, GoodWeights, Task<IResult>> show)
    {
        var outcome = await rounds.OutcomeAsync(visit.Caller, round.Id);
        if (outcome.Refused)
        {
            return visit.Refuse(outcome.Refusal);
        }

        var profiles = await audit.ProfilesAsync(visit.Caller, round, visit.Cancel);
        return profiles.Refused
            ? visit.Refuse(profiles.Refusal)
            : await show(outcome.Value, new(round, profiles.Value));
    }

    /// <summary>Unless asked otherwise: the visitor, or else the last winner, looks at the first.</summary>
    private Envy? AskedEnvy(Terms terms, Outcome outcome, GoodWeights weights)
    {
        var awards = outcome.Awards.Take(outcome.WinnersUnder(terms)).ToList();
        if (awards.Count < 2)
        {
            return null;
        }

        var viewer = awards.Skip(1).FirstOrDefault(award => award.Bidder == visit.Caller.Viewer) ?? awards[^1];
        var envier = Named("envier", otherwise: viewer);
        var envied = Named("envied", otherwise: awards[0]);
        return envier is null || envied is null ? null : Envy.Between(envier, envied, weights);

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
