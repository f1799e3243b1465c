using System.Text.Json;
using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Backtests;

namespace AuctionPlatform.Web.Backtests;

internal static class BacktestRoutes
{
    private const string EventStream = "text/event-stream";

    private const string Description = """
        There is a row for each combination, currency and direction. A term that was not varied is null, and the first
        rows are as recorded. Nothing is stored, and the work stops when the caller leaves. With
        `Accept: text/event-stream` the reply is events instead: `progress` twice a second, then `result` or `problem`.

        Bids that missed a past reserve were never recorded, so a looser reserve is tried without them. And bidders
        who know that their bids set tomorrow's reserve may shade them.
        """;

    public static void MapBacktests(this IEndpointRouteBuilder api) =>
        api.MapPost("/backtest", Backtest)
            .WithTags("Rounds")
            .Named("backtest", "Replay settled rounds under other terms", Description)
            .For(AllowedRoles.Staff)
            .Costs(Cost.Heavy)
            .Writes(typeof(BacktestRow[]), "application/json")
            .Answers("The rows.");

    private static async Task Backtest(
        Caller caller,
        Body<BacktestRequest> body,
        BacktestService backtests,
        HttpContext context
    )
    {
        var tally = new BacktestTally(body.Value);
        if (context.Request.GetTypedHeaders().Accept.Any(type => type.MediaType == EventStream))
        {
            await StreamAsync(caller, tally, backtests, context);
            return;
        }

        Ok<BacktestRow[]> reply = await backtests.RunAsync(
            caller,
            tally,
            _ => Task.CompletedTask,
            context.RequestAborted
        );
        await reply.ExecuteAsync(context);
    }

    // The stream starts with its first event, so a refusal before that still has its own status.
    private static async Task StreamAsync(
        Caller caller,
        BacktestTally tally,
        BacktestService backtests,
        HttpContext context
    )
    {
        Task ShowAsync(BacktestProgress progress) => SendAsync(context, BacktestEvents.Progress, progress);
        try
        {
            var rows = await backtests.RunAsync(caller, tally, ShowAsync, context.RequestAborted);
            if (rows.Refused)
            {
                throw new RefusalException(rows.Refusal);
            }

            await SendAsync(context, BacktestEvents.Result, rows.Value);
        }
        catch (Exception failure) when (context.Response.HasStarted && ErrorMiddleware.Explain(failure) is { } refusal)
        {
            await SendAsync(context, BacktestEvents.Problem, Replies.AsProblem(refusal));
        }
    }

    private static Task SendAsync<T>(HttpContext context, string type, T data)
    {
        var response = context.Response;
        if (!response.HasStarted)
        {
            response.ContentType = EventStream;
            response.SendUnbuffered();
            response.Headers.CacheControl = "no-store";
        }

        // JSON escapes every line break, so no currency can start a field of its own.
        var json = JsonSerializer.Serialize(data, AuctionJson.Options);
        return response.WriteAsync($"event: {type}\ndata: {json}\n\n", context.RequestAborted);
    }
}
