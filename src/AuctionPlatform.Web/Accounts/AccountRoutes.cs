using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace AuctionPlatform.Web.Accounts;

internal static class AccountRoutes
{
    public static void MapAccounts(this IEndpointRouteBuilder api)
    {
        api.MapPost("/bidders", (HttpRequest request, AccountService accounts) =>
                Register(Role.Bidder, request, accounts)
            )
            .For(Role.Operator);
        api.MapGet("/bidders", (HttpRequest request, AccountService accounts) => List(Role.Bidder, request, accounts))
            .For(Role.Operator, Role.Auditor);
        api.MapPost("/bidders/{id}/key", async (string id, AccountService accounts) =>
                (await accounts.RotateKeyAsync(id)).ToReply()
            )
            .For(Role.Operator);
        api.MapPost("/bidders/{id}/suspend", async (string id, AccountService accounts) =>
                (await accounts.SuspendAsync(id)).ToReply()
            )
            .For(Role.Operator);
        api.MapPost("/bidders/{id}/resume", async (string id, AccountService accounts) =>
                (await accounts.ResumeAsync(id)).ToReply()
            )
            .For(Role.Operator);
        api.MapGet("/bidders/{id}/statement", Statement).ForEveryRole();

        api.MapPost("/auditors", (HttpRequest request, AccountService accounts) =>
                Register(Role.Auditor, request, accounts)
            )
            .For(Role.Operator);
        api.MapGet("/auditors", (HttpRequest request, AccountService accounts) => List(Role.Auditor, request, accounts))
            .For(Role.Operator, Role.Auditor);
        api.MapDelete("/auditors/{id}", RemoveAuditor).For(Role.Operator);
    }

    private static async Task<IResult> Register(Role role, HttpRequest request, AccountService accounts) =>
        (
            await accounts.RegisterAsync(role, await request.ReadJsonAsync<NewAccount>(), request.IdempotencyKey())
        ).ToReply(StatusCodes.Status201Created);

    private static async Task<IResult> List(Role role, HttpRequest request, AccountService accounts) =>
        Replies.Json(await accounts.ListAsync(role, request.Text("after"), request.Limit()));

    private static async Task<IResult> Statement(
        string id,
        Caller caller,
        HttpRequest request,
        AccountService accounts
    ) => (await accounts.StatementAsync(caller, id, request.Paging())).ToReply();

    private static async Task<IResult> RemoveAuditor(string id, AccountService accounts) =>
        await accounts.RemoveAuditorAsync(id) is { Refused: true } refused ? refused.ToReply() : Results.NoContent();
}
