using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.ActivityLog;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Mail;

namespace AuctionPlatform.Web.Accounts;

internal static class AccountRoutes
{
    private static readonly ErrorCode[] OfBidder = [ErrorCodes.BidderNotFound, ErrorCodes.BidderDamaged];

    public static void MapAccounts(this IEndpointRouteBuilder root)
    {
        var api = root.MapGroup("").WithTags("Accounts");
        MapBidders(api);
        MapStaff(new(api, Role.Auditor), "Its key reads all and writes nothing.", "AuditorWithKey");
        MapStaff(
            new(api, Role.Operator),
            "Only the operator called `operator` may. Entries that the new one causes carry its id as `by`.",
            "OperatorWithKey"
        );
        api.MapPost("/invitations/redeem", Redeem)
            .Named("redeemInvitation", "Exchange an invitation for a key", "It works once, within 7 days.")
            .ForAnyone()
            .Answers("The account's key, which is shown once.")
            .Refuses(ErrorCodes.InvitationNotFound, ErrorCodes.InvitationUsed, ErrorCodes.InvitationExpired);
        api.MapGet("/activity", Activity)
            .Named("listActivity", "List who did what", "A bidder gets the changes to its own account.")
            .For(AllowedRoles.People)
            .Answers("A page of changes to accounts, and of what people did to rounds.");
        api.MapGet("/mail", Mail)
            .Named("getMailStatus", "See how the mail is doing")
            .For(AllowedRoles.Staff)
            .Answers("What waits, what was refused, and why.");
        api.MapPost("/mail/retry", RetryMail)
            .Named("retryMail", "Send mail again", "What has failed or was refused goes back in the queue.")
            .For(AllowedRoles.Operators)
            .Answers("The mail as it then stands.");
    }

    private static void MapBidders(IEndpointRouteBuilder api)
    {
        var bidders = new RoleRoutes(api, Role.Bidder);
        bidders.MapCreateAndList("With `invite`, no operator ever sees its key.", "AccountWithKey");
        bidders.MapOneAccount();
        bidders.MapRenameAndErase();
        api.MapPost("/bidders/{id}/suspend", Suspend)
            .Named(
                "suspendBidder",
                "Suspend a bidder",
                "Within 2 s on every node, its key only reads its bills and bundles. Its standing bids stay."
            )
            .For(AllowedRoles.Operators)
            .Answers("The bidder.", "SuspendedAccount")
            .Refuses([.. OfBidder, ErrorCodes.AccountErased]);
        api.MapPost("/bidders/{id}/resume", Resume)
            .Named("resumeBidder", "End a suspension")
            .For(AllowedRoles.Operators)
            .Answers("The bidder.")
            .Refuses([.. OfBidder, ErrorCodes.AccountErased]);
        api.MapGet("/bidders/{id}/statement", Statement)
            .Named("getStatement", "List a bidder's awards and charges", "A bidder may read its own alone.")
            .For(AllowedRoles.People)
            .Costs(Cost.Heavy)
            .EvenIfSuspended()
            .Answers("A page of awards, and the totals of all.")
            .Refuses(OfBidder);
    }

    private static void MapStaff(RoleRoutes routes, string description, string example)
    {
        routes.MapCreateAndList(description, example);
        routes.MapOneAccount();
        routes.MapRenameAndErase();
        routes.MapRemove();
    }

    private static async Task<Ok<AccountView>> Suspend(string id, Caller caller, AccountService accounts) =>
        await accounts.SuspendAsync(caller, id);

    private static async Task<Ok<AccountView>> Resume(string id, Caller caller, AccountService accounts) =>
        await accounts.ResumeAsync(caller, id);

    private static async Task<Ok<Statement>> Statement(
        string id,
        Caller caller,
        OrderedPageQuery page,
        ChargeService charges
    ) => await charges.StatementAsync(caller, id, page.Paging);

    private static async Task<Ok<RedeemedKey>> Redeem(Body<Redemption> body, KeyService keys) =>
        await keys.RedeemAsync(body.Value.Invitation);

    private static async Task<Ok<Page<ActivityItem>>> Activity(
        [About("Only what was done to the rounds and accounts of this id.")] Query<string> subject,
        [About("Only this action, such as `round.cancelled`.")] Query<string> action,
        [About("Only what the accounts of this id did.")] Query<string> by,
        OrderedPageQuery page,
        Caller caller,
        ActivityService activity
    ) => await activity.ListAsync(caller, new(subject.Value, action.Value) { By = by.Value }, page.Paging);

    private static async Task<Ok<MailStatus>> Mail(
        [About("Only the mail of this account, such as `bidder/acme`.")] Query<string> account,
        MailService mail
    ) => await mail.StatusAsync(account.Value);

    private static async Task<Ok<MailStatus>> RetryMail(Body<MailRetry> body, MailService mail) =>
        await mail.RetryAsync(body.Value.Account);
}
