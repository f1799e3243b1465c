using AuctionPlatform.Domain.Series;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Repeating;

/// <summary>The list of series, and one series with its rounds and revenue.</summary>
internal sealed class SeriesPages(Visit visit, SeriesService series, SeriesQueries queries, RoundService rounds)
{
    private const int SeriesPerPage = 25;
    private const int RoundsPerPage = 20;
    private const int ChartedRounds = 26;
    private const int ChartedDays = 31;

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet("/series", (SeriesPages page) => page.ListAsync());
        pages.MapGet("/series/{id}", (string id, SeriesPages page) => page.ShowAsync(id));
        foreach (
            var (verb, status) in new[]
            {
                ("pause", SeriesStatus.Paused),
                ("resume", SeriesStatus.Active),
                ("end", SeriesStatus.Ended),
            }
        )
        {
            pages
                .MapPost($"/series/{{id}}/{verb}", (string id, SeriesPages page) => page.SetStatusAsync(id, status))
                .For(AllowedRoles.Operators);
        }
    }

    public async Task<IResult> ShowAsync(string id, StandingBidding? bidding = null)
    {
        var found = await series.ViewAsync(visit.Caller, id);
        if (found.Refused)
        {
            return visit.Refuse(found.Refusal);
        }

        var view = found.Value;
        await LargeRounds.BeforeShowingAsync(view);
        var paging = new Paging(visit.Context.Request.Number("after"), RoundsPerPage, NewestFirst: true);
        var page = new SeriesPage.Data(
            view,
            await rounds.ListAsync(visit.Caller, new() { Series = id }, paging),
            await OpenRoundAsync(view)
        );
        if (!visit.Is(Role.Bidder))
        {
            return visit.Show(
                page with
                {
                    ByRound = await RevenueByRoundAsync(view),
                    ByDay = await RevenueByDayAsync(view),
                }
            );
        }

        var standing = await series.StandingBidAsync(visit.Caller, id);
        if (standing.Refusal is { Kind: not RefusalKind.NotFound } refusal)
        {
            return visit.Refuse(refusal);
        }

        bidding = (bidding ?? new()) with { Standing = standing.Value };
        visit.Form.Default("capacity", TypedNumber.Write(bidding.Bid?.Capacity));
        visit.Form.Default("budget", TypedNumber.Write(bidding.Bid?.Budget?.Amount));
        visit.Form.Default("per", $"{bidding.Bid?.Budget?.Per}");
        return visit.Show(page with { Bidding = bidding });
    }

    private async Task<IResult> ListAsync()
    {
        var page = await series.ListAsync(visit.Caller, visit.Context.Request.Text("after"), SeriesPerPage);
        return page.Refused ? visit.Refuse(page.Refusal) : visit.Show(new SeriesListPage.Data(page.Value));
    }

    private async Task<IResult> SetStatusAsync(string id, SeriesStatus status)
    {
        var once = visit.Form.IdempotencyKey();
        var changed = await visit.Form.SubmitAsync("action", () =>
            series.SetStatusAsync(visit.Caller, id, status, once)
        );
        return changed is null ? await ShowAsync(id) : visit.GoTo($"/series/{id}");
    }

    private async Task<RoundView?> OpenRoundAsync(SeriesView view)
    {
        var latest = view.LatestRound is null ? null : (await rounds.ViewAsync(visit.Caller, view.LatestRound)).Value;
        return latest?.IsBeforeClose() == true ? latest : null;
    }

    private async Task<List<RevenueBars.Bar>> RevenueByRoundAsync(SeriesView view)
    {
        var settled = await queries.RevenuesAsync(view.Id, ChartedRounds);
        return
        [
            .. settled.Select(round => new RevenueBars.Bar(view.Schedule.DayOf(round.At), round.Revenue, round.Round)),
        ];
    }

    // A day with no draw keeps its place, so that a gap shows.
    private async Task<List<RevenueBars.Bar>> RevenueByDayAsync(SeriesView view)
    {
        var days = (await queries.DaysAsync(view.Id, ChartedDays)).ToDictionary(day => day.Day);
        if (days.Count == 0)
        {
            return [];
        }

        var last = days.Keys.Max();
        var count = Math.Min(ChartedDays, last.DayNumber - days.Keys.Min().DayNumber + 1);
        return
        [
            .. Enumerable
                .Range(1 - count, count)
                .Select(last.AddDays)
                .Select(day => days.GetValueOrDefault(day) ?? new(day, 0, Exact.Zero))
                .Select(day => new RevenueBars.Bar(day.Day, day.Billed, Draws: day.Draws)),
        ];
    }
}
