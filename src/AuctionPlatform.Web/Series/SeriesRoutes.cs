using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Web.Rounds;

namespace AuctionPlatform.Web.Series;

internal static class SeriesRoutes
{
    private const int DrawBytes = 1024 * 1024;

    private const string Seen =
        "The index of the last entry that you know of: your latest receipt's `index`, or the series' `entryCount` "
        + "less 1. If your bid changed or was voided after it, nothing is stored.";

    private static readonly ErrorCode[] OfSeries = [ErrorCodes.SeriesNotFound, ErrorCodes.SeriesDamaged];
    private static readonly ErrorCode[] OfChange = [ErrorCodes.SeriesEnded, .. OfSeries];
    private static readonly ErrorCode[] OfTurn = [ErrorCodes.BidChanged, ErrorCodes.IdempotencyKeyReused, .. OfChange];

    public static void MapSeries(this IEndpointRouteBuilder api)
    {
        var series = api.MapGroup("").WithTags("Series");
        MapChanges(series.MapGroup("").For(AllowedRoles.Operators));
        MapBids(series.MapGroup("").For(AllowedRoles.Bidders).Costs(Cost.Bid));
        MapReads(series.MapGroup("").Costs(Cost.Heavy));
    }

    private static void MapChanges(IEndpointRouteBuilder api)
    {
        api.MapPost("/series", Create)
            .Named(
                "createSeries",
                "Create a series",
                "It holds terms and standing bids, and makes rounds from them: on a `schedule`, on request, or both."
            )
            .TakesUpTo(ApiLimits.RequestBytes)
            .Answers("The new series.", status: StatusCodes.Status201Created)
            .Answers("This very series existed.", status: StatusCodes.Status200OK)
            .Refuses(ErrorCodes.SeriesExists, ErrorCodes.SeriesDamaged, ErrorCodes.UpgradePending);

        api.MapPost("/series/{id}/rounds", Draw)
            .Named(
                "draw",
                "Draw an instant round among the standing bids",
                "The reply comes once the draw is durable. Give an `id` to make the call safe to repeat."
            )
            .EvenForServingKeys()
            .TakesUpTo(DrawBytes)
            .Answers("The round, with its `outcome`.", "Draw", StatusCodes.Status201Created)
            .Answers("This very draw existed.", "Draw", StatusCodes.Status200OK)
            .Refuses([
                ErrorCodes.SeriesPaused,
                ErrorCodes.RoundExists,
                ErrorCodes.RoundDamaged,
                ErrorCodes.RoundPruned,
                ErrorCodes.PastLimit,
                .. OfChange,
            ]);

        api.MapPost("/series/{id}/amend", Amend)
            .Named(
                "amendSeries",
                "Amend a series",
                "The new terms hold from its next round. New `goods` keep the standing bids. A `reserve` that moves against the bidders voids them."
            )
            .TakesUpTo(ApiLimits.RequestBytes)
            .Answers("The series, on its new terms.")
            .Refuses([ErrorCodes.NoRoster, ErrorCodes.PastLimit, .. OfChange]);

        MapStatus(
            "pause",
            SeriesStatus.Paused,
            "Pause a series",
            "It makes no round until it resumes. Open rounds go on."
        );
        MapStatus("resume", SeriesStatus.Active, "Resume a series", "Openings that fell in the pause are not made up.");
        MapStatus("end", SeriesStatus.Ended, "End a series", "For good. Its rounds and their bills stay.");

        void MapStatus(string verb, SeriesStatus status, string summary, string description) =>
            api.MapPost(
                    $"/series/{{id}}/{verb}",
                    async Task<Ok<SeriesView>> (string id, Caller caller, IdempotencyKey key, SeriesService series) =>
                        await series.SetStatusAsync(caller, id, status, key.Value)
                )
                .Named($"{verb}Series", summary, description)
                .Answers("The series.")
                .Refuses(status == SeriesStatus.Ended ? OfSeries : OfChange);
    }

    private static void MapBids(IEndpointRouteBuilder api)
    {
        api.MapPost("/series/{id}/bids", Bid)
            .Named(
                "placeStandingBid",
                "Set your standing bid",
                "It enters every later round of the series. Keep the receipt: it is your proof."
            )
            .Answers("The receipt.", "StandingReceipt")
            .Refuses([ErrorCodes.MissesReserve, ErrorCodes.RoundFull, .. OfTurn]);

        api.MapGet("/series/{id}/bids/mine", StandingBid)
            .Named(
                "getMyStandingBid",
                "Show your standing bid in a series",
                "Only the key that placed it gets its `amount` and `salt`."
            )
            .EvenIfSuspended()
            .Answers("Its receipt.", "StandingReceipt")
            .Refuses([ErrorCodes.BidNotFound, .. OfSeries]);

        api.MapDelete("/series/{id}/bids/mine", Withdraw)
            .Named(
                "withdrawStandingBid",
                "Withdraw your standing bid from a series",
                "Its copy in a round that is open stays, until you withdraw that too."
            )
            .EvenIfSuspended()
            .Answers("The withdrawal's receipt.", "StandingWithdrawal")
            .Refuses([ErrorCodes.BidNotFound, .. OfTurn]);
    }

    private static void MapReads(IEndpointRouteBuilder api)
    {
        api.MapGet("/series", List)
            .Named("listSeries", "List series", "A bidder sees those with no roster, and those whose roster names it.")
            .For(AllowedRoles.People)
            .Answers("A page, in order of id.");

        api.MapGet("/series/{id}", Show)
            .Named("getSeries", "Show a series", "A bidder also gets its own `spending` against its budget.")
            .For(AllowedRoles.People)
            .Answers("The series.")
            .Refuses(OfSeries);

        api.MapGet("/series/{id}/events", Entries)
            .Named("listSeriesEntries", "List a series' log")
            .For(AllowedRoles.Staff)
            .Answers("A page.", "SeriesEntryPage")
            .Refuses(OfSeries);

        api.MapGet("/series/{id}/draws", Draws)
            .Named(
                "listDrawBatches",
                "Export a series' draws for an audit",
                "In the batches in which they are stored. The cursor is the index of the last batch seen."
            )
            .For(AllowedRoles.Staff)
            .Answers("A page of batches, and the standing bids that they opened.")
            .Refuses(OfSeries);
    }

    private static async Task<Microsoft.AspNetCore.Http.HttpResults.Results<
        Ok<SeriesView>,
        Created<SeriesView>
    >> Create(Caller caller, Body<NewSeries> body, HttpResponse response, SeriesService series)
    {
        var created = await series.CreateAsync(caller, body.Value);
        if (created.Refused)
        {
            return new Ok<SeriesView>(created.Refusal);
        }

        var view = created.Value.Series;
        response.Headers.Location = $"/v1/series/{view.Id}";
        return created.Value.IsNew ? new Created<SeriesView>(view) : new Ok<SeriesView>(view);
    }

    private static async Task<Microsoft.AspNetCore.Http.HttpResults.Results<Ok<RoundView>, Created<RoundView>>> Draw(
        string id,
        Caller caller,
        Body<NewDraw> body,
        HttpResponse response,
        SeriesService series
    ) => RoundRoutes.ReplyOf(await series.DrawAsync(caller, id, body.Value), response);

    private static async Task<Ok<SeriesView>> Amend(
        string id,
        Caller caller,
        Body<SeriesAmendment> body,
        IdempotencyKey key,
        SeriesService series
    ) => await series.AmendAsync(caller, id, body.Value, key.Value);

    private static async Task<Created<Receipt>> Bid(
        string id,
        Caller caller,
        Body<NewStandingBid> body,
        IdempotencyKey key,
        [About(Seen)] Query<long?> seen,
        SeriesService series
    ) => await series.BidAsync(caller, id, body.Value, key.Value, BidRoutes.IndexOf(seen));

    private static async Task<Ok<Receipt>> StandingBid(string id, Caller caller, SeriesService series) =>
        await series.StandingBidAsync(caller, id);

    private static async Task<Ok<Receipt>> Withdraw(
        string id,
        Caller caller,
        IdempotencyKey key,
        [About(Seen)] Query<long?> seen,
        SeriesService series
    ) => await series.WithdrawAsync(caller, id, key.Value, BidRoutes.IndexOf(seen));

    private static async Task<Ok<Page<SeriesView>>> List(Caller caller, PageQuery page, SeriesService series) =>
        await series.ListAsync(caller, page.After, page.Limit);

    private static async Task<Ok<SeriesView>> Show(string id, Caller caller, SeriesService series) =>
        await series.ViewAsync(caller, id);

    private static async Task<Ok<Page<LoggedEntry>>> Entries(string id, PageQuery page, SeriesService series) =>
        await series.EntriesAsync(id, page.AfterNumber, page.Limit);

    private static async Task<Ok<DrawPage>> Draws(string id, PageQuery page, SeriesService series) =>
        await series.DrawsAsync(id, page.AfterNumber, page.Limit);
}
