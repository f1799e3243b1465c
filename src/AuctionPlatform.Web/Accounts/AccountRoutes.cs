using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace AuctionPlatform.Web.Accounts;

internal static class AccountRoutes
{
    private static readonly ErrorCode[] OfBidder = [ErrorCodes.BidderNotFound, ErrorCodes.BidderDamaged];

    public static void MapAccounts(this IEndpointRouteBuilder api)
    {
        MapBidders(api.MapGroup("").WithTags("Accounts"));
        MapAuditors(api.MapGroup("").WithTags("Accounts"));
    }

    private static void MapBidders(IEndpointRouteBuilder api)
    {
        api.MapPost("/bidders", CreateBidder)
            .Named("createBidder", "Register a bidder")
            .For(Role.Operator)
            .Answers("The bidder, with its key, which is shown once.", "AccountWithKey")
            .Refuses(ErrorCodes.BidderExists, ErrorCodes.BidderDamaged);
        api.MapGet("/bidders", ListBidders)
            .Named("listBidders", "List bidders")
            .For(Role.Operator, Role.Auditor)
            .Answers("A page, in order of id.");
        api.MapPost("/bidders/{id}/key", RotateKey)
            .Named("rotateKey", "Replace a bidder's key", "The old key ends on every node within 2 s.")
            .For(Role.Operator)
            .Answers("The bidder, with its new key.", "AccountWithKey")
            .Refuses(OfBidder);
        api.MapPost("/bidders/{id}/suspend", Suspend)
            .Named(
                "suspendBidder",
                "Suspend a bidder",
                "Its key is refused on every node within 2 s. Its standing bids stay."
            )
            .For(Role.Operator)
            .Answers("The bidder.", "SuspendedAccount")
            .Refuses(OfBidder);
        api.MapPost("/bidders/{id}/resume", Resume)
            .Named("resumeBidder", "End a suspension")
            .For(Role.Operator)
            .Answers("The bidder.")
            .Refuses(OfBidder);
        api.MapGet("/bidders/{id}/statement", Statement)
            .Named("getStatement", "List a bidder's awards and charges", "A bidder may read its own alone.")
            .ForEveryRole()
            .Costs(Cost.Heavy)
            .Answers("A page of awards, and the totals of all.")
            .Refuses(OfBidder);
    }

    private static void MapAuditors(IEndpointRouteBuilder api)
    {
        api.MapPost("/auditors", CreateAuditor)
            .Named("createAuditor", "Register an auditor", "Its key reads all and writes nothing.")
            .For(Role.Operator)
            .Answers("The auditor, with its key, which is shown once.", "AuditorWithKey")
            .Refuses(ErrorCodes.AuditorExists, ErrorCodes.IdempotencyKeyReused, ErrorCodes.AuditorDamaged);
        api.MapGet("/auditors", ListAuditors)
            .Named("listAuditors", "List auditors")
            .For(Role.Operator, Role.Auditor)
            .Answers("A page, in order of id.");
        api.MapDelete("/auditors/{id}", RemoveAuditor)
            .Named("deleteAuditor", "Remove an auditor")
            .For(Role.Operator)
            .Answers("Its key has ended.")
            .Refuses(ErrorCodes.AuditorNotFound, ErrorCodes.AuditorDamaged);
    }

    private static async Task<Created<AccountView>> CreateBidder(
        Body<NewAccount> body,
        IdempotencyKey key,
        AccountService accounts
    ) => await accounts.RegisterAsync(Role.Bidder, body.Value, key.Value);

    private static async Task<Ok<Page<AccountView>>> ListBidders(PageQuery page, AccountService accounts) =>
        await accounts.ListAsync(Role.Bidder, page.After, page.Limit);

    private static async Task<Ok<AccountView>> RotateKey(string id, AccountService accounts) =>
        await accounts.RotateKeyAsync(id);

    private static async Task<Ok<AccountView>> Suspend(string id, AccountService accounts) =>
        await accounts.SuspendAsync(id);

    private static async Task<Ok<AccountView>> Resume(string id, AccountService accounts) =>
        await accounts.ResumeAsync(id);

    private static async Task<Ok<Statement>> Statement(
        string id,
        Caller caller,
        OrderedPageQuery page,
        AccountService accounts
    ) => await accounts.StatementAsync(caller, id, page.Paging);

    private static async Task<Created<AccountView>> CreateAuditor(
        Body<NewAccount> body,
        IdempotencyKey key,
        AccountService accounts
    ) => await accounts.RegisterAsync(Role.Auditor, body.Value, key.Value);

    private static async Task<Ok<Page<AccountView>>> ListAuditors(PageQuery page, AccountService accounts) =>
        await accounts.ListAsync(Role.Auditor, page.After, page.Limit);

    private static async Task<NoContent> RemoveAuditor(string id, AccountService accounts) =>
        new((await accounts.RemoveAuditorAsync(id)).Refusal);
}
