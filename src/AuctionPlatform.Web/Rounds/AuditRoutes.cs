using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace AuctionPlatform.Web.Rounds;

internal static class AuditRoutes
{
    public static void MapAudit(this IEndpointRouteBuilder api)
    {
        api.MapGet("/rounds/{id}/audit", Bundle).ForEveryRole();
        api.MapPost("/rounds/{id}/replay", Replay).For(Role.Operator, Role.Auditor);
        api.MapPost("/rounds/{id}/preview", Preview).ForEveryRole();
        api.MapPost("/solve", Solve).For(Role.Operator);
        api.MapGet("/log-key", (LogSigner signer) => Results.Text(signer.VerifierKey));
    }

    private static async Task<IResult> Bundle(string id, Caller caller, AuditService audit, CancellationToken cancel) =>
        (await audit.BundleAsync(caller, id, cancel)).ToReply();

    private static async Task<IResult> Replay(
        string id,
        Caller caller,
        HttpRequest request,
        AuditService audit,
        CancellationToken cancel
    ) => (await audit.ReplayAsync(caller, id, await request.ReadJsonAsync<WhatIf>(), cancel)).ToReply();

    private static async Task<IResult> Preview(
        string id,
        Caller caller,
        HttpRequest request,
        AuditService audit,
        CancellationToken cancel
    ) =>
        (
            await audit.PreviewAsync(caller, id, (await request.ReadJsonAsync<PreviewRequest>()).Bidders, cancel)
        ).ToReply();

    private static async Task<IResult> Solve(HttpRequest request, AuditService audit, CancellationToken cancel) =>
        (await audit.SolveAsync(await request.ReadJsonAsync<Auction>(), cancel)).ToReply();
}
