using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace AuctionPlatform.Web.Rounds;

internal static class RoundRoutes
{
    public static void MapRounds(this IEndpointRouteBuilder api)
    {
        api.MapPost("/rounds", Create).For(Role.Operator);
        api.MapGet("/rounds", List).ForEveryRole();
        api.MapGet("/rounds/{id}", Show).ForEveryRole();
        api.MapPost("/rounds/{id}/bids", Bid).For(Role.Bidder);
        api.MapGet("/rounds/{id}/bids/mine", StandingBid).For(Role.Bidder);
        api.MapDelete("/rounds/{id}/bids/mine", Withdraw).For(Role.Bidder);
        api.MapPost("/rounds/{id}/close", Close).For(Role.Operator);
        api.MapPost("/rounds/{id}/cancel", Cancel).For(Role.Operator);
        api.MapGet("/rounds/{id}/outcome", Outcome).ForEveryRole();
        api.MapGet("/rounds/{id}/events", Events).For(Role.Operator, Role.Auditor);
    }

    private static async Task<IResult> Create(HttpRequest request, RoundService rounds, CancellationToken cancel)
    {
        var created = await rounds.CreateAsync(await request.ReadJsonAsync<NewRound>(), cancel);
        if (created.Refused)
        {
            return created.ToReply();
        }

        request.HttpContext.Response.Headers.Location = $"/v1/rounds/{created.Value.Round.Id}";
        return Replies.Json(
            created.Value.Round,
            created.Value.IsNew ? StatusCodes.Status201Created : StatusCodes.Status200OK
        );
    }

    private static async Task<IResult> List(Caller caller, HttpRequest request, RoundService rounds) =>
        Replies.Json(
            await rounds.ListAsync(
                caller,
                request.Choice<RoundStatus>("status"),
                request.Text("search"),
                request.Paging()
            )
        );

    private static async Task<IResult> Show(
        string id,
        Caller caller,
        HttpRequest request,
        RoundService rounds,
        AuditService audit
    ) =>
        (
            await (
                request.Number("at", least: 1) is { } entries
                    ? audit.ViewAtAsync(caller, id, entries)
                    : rounds.ViewAsync(caller, id)
            )
        ).ToReply();

    private static async Task<IResult> Bid(string id, Caller caller, HttpRequest request, RoundService rounds) =>
        (
            await rounds.BidAsync(caller, id, (await request.ReadJsonAsync<NewBid>()).Amount, request.IdempotencyKey())
        ).ToReply(StatusCodes.Status201Created);

    private static async Task<IResult> StandingBid(string id, Caller caller, RoundService rounds) =>
        (await rounds.StandingBidAsync(caller, id)).ToReply();

    private static async Task<IResult> Withdraw(string id, Caller caller, HttpRequest request, RoundService rounds) =>
        (await rounds.WithdrawAsync(caller, id, request.IdempotencyKey())).ToReply();

    private static async Task<IResult> Close(string id, RoundService rounds, CancellationToken cancel) =>
        (await rounds.CloseAsync(id, cancel)).ToReply();

    private static async Task<IResult> Cancel(string id, HttpRequest request, RoundService rounds) =>
        (await rounds.CancelAsync(id, (await request.ReadJsonAsync<Cancellation>()).Reason)).ToReply();

    private static async Task<IResult> Outcome(string id, Caller caller, RoundService rounds) =>
        (await rounds.OutcomeAsync(caller, id)).ToReply();

    private static async Task<IResult> Events(string id, HttpRequest request, RoundService rounds) =>
        (await rounds.EntriesAsync(id, request.Number("after"), request.Limit())).ToReply();
}
