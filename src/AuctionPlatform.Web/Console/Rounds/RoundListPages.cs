using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Rounds;

/// <summary>The list of rounds.</summary>
internal sealed class RoundListPages(Visit visit, RoundService rounds)
{
    private const int RoundsPerPage = 25;
    private const int OpenTiles = 6;

    public static void Map(IEndpointRouteBuilder pages) =>
        pages
            .MapGet("/", async (RoundListPages page, Visit visit) =>
                visit.Is(Role.Trustee) ? visit.GoTo("/duties") : await page.ListAsync()
            )
            .For(AllowedRoles.EveryRole);

    private async Task<IResult> ListAsync()
    {
        var request = visit.Context.Request;
        var after = request.Number("after");
        var query = new RoundQuery
        {
            Status = request.Choice<RoundStatus>("status"),
            Search = request.Text("search")?.Trim(),
            Period = visit.Form.Period(),
            Mine = visit.Is(Role.Bidder) && visit.Form["mine"] == "true",
        };
        if (visit.Form.HasFaults)
        {
            return visit.Show(new RoundListPage.Data(new([], null), null, []));
        }

        // A bidder passes here on its way to a bid.
        if (visit.Is(Role.Bidder))
        {
            ReadModelProgress.NoteHurry();
        }

        var page = await rounds.ListAsync(visit.Caller, query, new(after, RoundsPerPage, NewestFirst: true));
        var isFrontPage = query == new RoundQuery() && after is null;
        if (!visit.Is(Role.Bidder))
        {
            return visit.Show(new RoundListPage.Data(page, null, []));
        }

        var settled = await SettledWithBidAsync(query, after, page);
        if (!isFrontPage)
        {
            return visit.Show(
                new RoundListPage.Data(page, null, []) { WithBid = [.. settled, .. await StandingAsync(page.Items)] }
            );
        }

        // What a bidder can act on comes first, however many rounds have settled since it opened.
        var isOpen = new RoundQuery { Status = RoundStatus.Open };
        var open = await rounds.ListAsync(visit.Caller, isOpen, new(null, OpenTiles, NewestFirst: true));
        RoundView[] listed = [.. open.Items, .. page.Items];
        return visit.Show(
            new RoundListPage.Data(page, open, await VoidedAsync(listed))
            {
                WithBid = [.. settled, .. await StandingAsync(listed)],
            }
        );
    }

    /// <summary>The visitor's own settled rounds from the same place in the list, which include all those on the page.</summary>
    private async Task<IEnumerable<string>> SettledWithBidAsync(RoundQuery query, long? after, Page<RoundView> page)
    {
        if (!page.Items.Any(round => round.Status == RoundStatus.Settled))
        {
            return [];
        }

        var own = query with { Mine = true, Status = RoundStatus.Settled };
        var found = await rounds.ListAsync(visit.Caller, own, new(after, RoundsPerPage, NewestFirst: true));
        return found.Items.Select(round => round.Id);
    }

    /// <summary>The unfinished rounds in which a bid of the visitor stands. Lists do not know of bids.</summary>
    private async Task<IEnumerable<string>> StandingAsync(IEnumerable<RoundView> listed)
    {
        var candidates = listed
            .Where(round => !round.HasEnded() && round.BidCount > 0)
            .Select(round => round.Id)
            .Distinct();
        var receipts = await Task.WhenAll(candidates.Select(id => rounds.StandingBidAsync(visit.Caller, id)));
        return receipts.Select(receipt => receipt.Value?.Round).OfType<string>();
    }

    /// <summary>
    /// Those open rounds in which an amendment voided the visitor's bid. Only the round itself knows that.
    /// </summary>
    private async Task<List<RoundView>> VoidedAsync(IEnumerable<RoundView> listed)
    {
        var candidates = listed
            .Where(round => round.Status == RoundStatus.Open && round.Amendments?.Any(one => one.VoidsBids) == true)
            .Select(round => round.Id)
            .Distinct();
        var views = await Task.WhenAll(candidates.Select(id => rounds.ViewAsync(visit.Caller, id)));
        return [.. views.Select(view => view.Value).OfType<RoundView>().Where(round => round.BidVoided == true)];
    }
}
