using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Server.Publishing;
using AuctionPlatform.Server.Rounds;

namespace AuctionPlatform.Web.Rounds;

internal static class AuditRoutes
{
    public static void MapAudit(this IEndpointRouteBuilder api)
    {
        MapComputations(api.MapGroup("").WithTags("Rounds").Costs(Cost.Heavy));

        var audit = api.MapGroup("").WithTags("Audit");
        audit
            .MapGet("/rounds/{id}/events", Events)
            .Named("listEntries", "List a round's log")
            .For(AllowedRoles.Staff)
            .Costs(Cost.Heavy)
            .Answers("A page.")
            .Refuses(RoundProblems.OfRound);
        audit
            .MapGet("/rounds/{id}/audit", Bundle)
            .Named(
                "getAuditBundle",
                "Export a finished round",
                "Under private disclosure a bidder's copy opens its own bid and payment alone."
            )
            .For(AllowedRoles.People)
            .OrAnyoneIfPublished()
            .Costs(Cost.Heavy)
            .EvenIfSuspended()
            .Answers("The bundle, for `auction verify`.")
            .Refuses([ErrorCodes.RoundNotSettled, .. RoundProblems.OfRound]);
        audit
            .MapPost("/rounds/{id}/replay", Replay)
            .Named(
                "replayRound",
                "Compute a settled round again",
                "From its entries, perhaps on other terms. It stores nothing."
            )
            .For(AllowedRoles.Staff)
            .Costs(Cost.Heavy)
            .Answers("The outcome, and whether it is the recorded one.")
            .Refuses(RoundProblems.OfOutcome);
        audit
            .MapGet("/log-key", (LogSigner signer) => new PlainText(signer.VerifierKey))
            .Named("getLogKey", "Show the key that verifies receipts and bundles")
            .ForAnyone()
            .Answers("The key.", "LogKey");
    }

    private static void MapComputations(IEndpointRouteBuilder api)
    {
        api.MapPost("/rounds/{id}/preview", Preview)
            .Named("previewRound", "Preview the bundles for a number of bidders")
            .For(AllowedRoles.People)
            .Answers("The bundles.")
            .Refuses([ErrorCodes.NeedsWeights, .. RoundProblems.OfRound]);
        api.MapPost("/solve", Solve)
            .Named("solve", "Settle an auction without storing it")
            .For(AllowedRoles.Operators)
            .TakesUpTo(ApiLimits.RequestBytes)
            .Answers("The outcome.");
    }

    private static async Task<Ok<Page<LoggedEntry>>> Events(string id, PageQuery page, RoundService rounds) =>
        await rounds.EntriesAsync(id, page.AfterNumber, page.Limit);

    private static async Task<Ok<AuditBundle>> Bundle(
        string id,
        Caller? caller,
        PublishedRounds published,
        AuditService audit,
        CancellationToken cancel
    ) => await published.ReadAsync(caller, id, reader => audit.BundleAsync(reader, id, cancel));

    private static async Task<Ok<Replay>> Replay(
        string id,
        Caller caller,
        Body<WhatIf> body,
        AuditService audit,
        CancellationToken cancel
    ) => await audit.ReplayAsync(caller, id, body.Value, cancel);

    private static async Task<Ok<Partition>> Preview(
        string id,
        Caller caller,
        Body<PreviewRequest> body,
        AuditService audit,
        CancellationToken cancel
    ) => await audit.PreviewAsync(caller, id, body.Value.Bidders, cancel);

    private static async Task<Ok<Outcome>> Solve(Body<Auction> body, AuditService audit, CancellationToken cancel) =>
        await audit.SolveAsync(body.Value, cancel);
}
