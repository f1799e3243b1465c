using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Server.Bills;

namespace AuctionPlatform.Web.Bills;

internal static class BillRoutes
{
    private const int ReportBytes = 2 * 1024 * 1024;

    private static readonly ErrorCode[] OfSettledRound =
    [
        ErrorCodes.RoundNotFound,
        ErrorCodes.RoundNotSettled,
        ErrorCodes.RoundCancelled,
        ErrorCodes.RoundDamaged,
        ErrorCodes.BillDamaged,
    ];

    public static void MapBills(this IEndpointRouteBuilder api)
    {
        var bills = api.MapGroup("").WithTags("Bills");
        MapChanges(bills.MapGroup("").For(AllowedRoles.Operators));
        MapReads(bills.MapGroup("").Costs(Cost.Heavy));
    }

    private static void MapChanges(IEndpointRouteBuilder api)
    {
        api.MapPost("/deliveries", Deliver)
            .Named(
                "reportDeliveries",
                "Report deliveries",
                "Each is billed or refused by itself. A repeated `id` gets its first answer, and bills nothing more."
            )
            .EvenForServingKeys()
            .TakesUpTo(ReportBytes)
            .Answers("For each its `amount`, or the `code` of its refusal.")
            .Refuses(ErrorCodes.PastLimit, ErrorCodes.UpgradePending);
        api.MapPost("/rounds/{id}/awards/{bidder}/void", Void)
            .Named(
                "voidAward",
                "Void an award",
                "It takes back all that the award has billed, and ends its deliveries. A repeat gets the first line."
            )
            .Answers("The line on the bill.", "VoidLine")
            .Refuses([ErrorCodes.AwardNotFound, ErrorCodes.UpgradePending, .. OfSettledRound]);
        api.MapPost("/bidders/{id}/credits", Credit)
            .Named("creditBidder", "Lower a bidder's bill")
            .Answers("The line on the bill.", "CreditLine")
            .Refuses([
                ErrorCodes.BidderNotFound,
                ErrorCodes.BidderDamaged,
                ErrorCodes.AwardNotFound,
                ErrorCodes.IdempotencyKeyReused,
                ErrorCodes.UpgradePending,
                .. OfSettledRound,
            ]);
    }

    private static void MapReads(IEndpointRouteBuilder api)
    {
        api.MapGet("/bills", List)
            .Named("listBills", "List a period's bills", "By time of entry. A bidder gets its own alone.")
            .For(AllowedRoles.People)
            .EvenIfSuspended()
            .Answers("A page of lines, and the totals of the whole period.")
            .Refuses(ErrorCodes.BidderNotFound, ErrorCodes.BidderDamaged);
        api.MapGet("/rounds/{id}/billing", Billing)
            .Named("getRoundBilling", "See what has become of a round's awards")
            .For(AllowedRoles.Staff)
            .Answers("Each winner's forecast, deliveries and bill, and the goods that can be offered again.")
            .Refuses(OfSettledRound);
        api.MapGet("/bidders/{id}/bill/entries", Entries)
            .Named(
                "listBillEntries",
                "List the log of a bidder's bill",
                "The cursor is the index of the last entry seen."
            )
            .For(AllowedRoles.People)
            .EvenIfSuspended()
            .Answers("A page of entries, each with what opens its commitment.")
            .Refuses(ErrorCodes.BidderNotFound, ErrorCodes.BillDamaged);
        api.MapGet("/bidders/{id}/bill/proof", Proof)
            .Named("getBillProof", "Prove that a bill's latest entry is in the ledger")
            .For(AllowedRoles.People)
            .EvenIfSuspended()
            .Answers("The leaf, a checkpoint, and the hashes between them.")
            .Refuses(
                ErrorCodes.BidderNotFound,
                ErrorCodes.BillNotFound,
                ErrorCodes.LedgerDamaged,
                ErrorCodes.UpgradePending
            );
    }

    private static async Task<Ok<DeliveryAnswers>> Deliver(
        Caller caller,
        Body<DeliveryReport> body,
        BillService bills
    ) => await bills.DeliverAsync(caller, body.Value);

    private static async Task<Ok<BillLine>> Void(
        string id,
        string bidder,
        Caller caller,
        Body<AwardVoid> body,
        BillService bills
    ) => await bills.VoidAsync(caller, id, bidder, body.Value.Reason);

    private static async Task<Created<BillLine>> Credit(
        string id,
        Caller caller,
        Body<NewCredit> body,
        IdempotencyKey key,
        BillService bills
    ) => await bills.CreditAsync(caller, id, body.Value, key.Value);

    private static async Task<Ok<BillPage>> List(
        Caller caller,
        [About("Only lines dated at or after this time.")] Query<DateTimeOffset?> from,
        [About("Only lines dated before this time.")] Query<DateTimeOffset?> to,
        [About("Only this bidder's.")] Query<string> bidder,
        [About("`false` leaves the totals empty.")] Query<bool?> totals,
        PageQuery page,
        BillReadService bills
    )
    {
        var query = new BillQuery
        {
            Period = new(from.Value, to.Value),
            Bidder = bidder.Value,
            Totals = totals.Value ?? true,
        };
        return await bills.ListAsync(caller, query, page.After, page.Limit);
    }

    private static async Task<Ok<RoundBilling>> Billing(string id, RoundBillingService billing) =>
        await billing.OfAsync(id);

    private static async Task<Ok<Page<OpenedBillEntry>>> Entries(
        string id,
        Caller caller,
        PageQuery page,
        BillReadService bills
    ) => await bills.EntriesAsync(caller, id, page.AfterNumber, page.Limit);

    private static async Task<Ok<LedgerProof>> Proof(string id, Caller caller, BillReadService bills) =>
        await bills.ProofAsync(caller, id);
}
