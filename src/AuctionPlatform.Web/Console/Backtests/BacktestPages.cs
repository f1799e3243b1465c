using System.Globalization;
using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Server.Backtests;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Backtests;

/// <summary>Past rounds under other terms. A long backtest sends its page in parts: progress needs no script.</summary>
internal sealed class BacktestPages(Visit visit, BacktestService backtests, BidLevels bidLevels)
{
    /// <summary>Where the page is cut: all before it is known before the backtest runs.</summary>
    public const string ResultStart = """<div id="result">""";

    /// <summary>A number of winners that no round can exceed.</summary>
    public const int AllWinners = Limits.BiddersPerRound;

    private const int MostReserves = 30;
    private const int MostLines = 6;

    private Form Form => visit.Form;

    private HttpResponse Response => visit.Context.Response;

    public static void Map(IEndpointRouteBuilder pages) =>
        pages.MapGet("/backtest", (BacktestPages page) => page.ShowAsync()).For(AllowedRoles.Staff);

    private static int Winners(string text)
    {
        if (text.Equals("all", StringComparison.OrdinalIgnoreCase))
        {
            return AllWinners;
        }

        return int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var winners) && winners > 0
            ? Math.Min(winners, AllWinners)
            : throw new InvalidAuctionException("Write whole numbers above 0, or 'all', with spaces between them.");
    }

    private async Task<IResult> ShowAsync()
    {
        Form.Default("winners", "1 2 3 5 all");
        var request = visit.Context.Request.Query.Count == 0 ? null : Read();
        if (request is null)
        {
            return visit.Show(new BacktestPage.Data(null));
        }

        BacktestTally? tally = null;
        var rows = await Form.TryAsync("backtest", async () =>
        {
            tally = await TallyAsync(request);
            return await backtests.RunAsync(visit.Caller, tally, ShowProgressAsync, visit.Cancel);
        });
        var markets = rows
            ?.GroupBy(Market.Of)
            .Select(market => new BacktestMarket([.. market], tally!.LatestRoundOf(market.Key)));
        var page = new BacktestPage.Data(markets?.ToList());
        if (!Response.HasStarted)
        {
            return visit.Show(page);
        }

        await Response.WriteAsync((await visit.RenderAsync(page)).Split(ResultStart, 2)[1], visit.Cancel);
        return Results.Empty;
    }

    // The style sheet hides each of these once anything follows it.
    private async Task ShowProgressAsync(BacktestProgress progress)
    {
        if (!Response.HasStarted)
        {
            Response.ContentType = "text/html; charset=utf-8";
            Response.SendUnbuffered();
            var waiting = await visit.RenderAsync(new BacktestPage.Data(null));
            await Response.WriteAsync(waiting.Split(ResultStart, 2)[0] + ResultStart, visit.Cancel);
        }

        var bar = FormattableString.Invariant(
            $"""
            <label class="card progress">Replayed {progress.Done:N0} of {progress.Total:N0} rounds. Leaving stops it.
            <progress value="{progress.Done}" max="{Math.Max(1, progress.Total)}"></progress></label>
            """
        );
        await Response.WriteAsync(bar, visit.Cancel);
    }

    /// <summary>The request of the form, or null if a field has a fault.</summary>
    private BacktestRequest? Read()
    {
        var period = Form.Period();
        var request = new BacktestRequest
        {
            From = period.From,
            To = period.To,
            Search = Form.Text("search", "The search"),
            Series = Form.Text("series", "The series"),
            Reserve = List("reserves", MostReserves, text => TypedNumber.Read(text, "A reserve")),
            MaxWinners = List("winners", MostLines, Winners),
            Mechanism = Form.Text("mechanism", "The mechanism") is { } mechanism ? [mechanism] : null,
        };
        return Form.HasFaults ? null : request;
    }

    // A comma inside a value is its decimal mark, so only one before a space parts two values.
    private T[]? List<T>(string field, int most, Func<string, T> read) => Form.Read<T[]>(field, text =>
        {
            var values = text.Split([", ", ";", " "], StringSplitOptions.RemoveEmptyEntries);
            return values.Length > 0 && values.Length <= most
                ? [.. values.Select(read).Order()]
                : throw new InvalidAuctionException($"Write from 1 to {most} values, with spaces between them.");
        });

    private async Task<BacktestTally> TallyAsync(BacktestRequest request)
    {
        if (request.Reserve is not null)
        {
            return new(request);
        }

        var levels = await bidLevels.OfAsync(request);
        return new(request, market => SuggestedReserves.For(market.Direction, levels[market]));
    }
}
