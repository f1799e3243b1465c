using AuctionPlatform.Server.Bills;

namespace AuctionPlatform.Web.Accounts;

internal static class ChargeRoutes
{
    public static void MapCharges(this IEndpointRouteBuilder api) =>
        api.MapGet("/charges", List)
            .WithTags("Accounts")
            .Named("listCharges", "List a period's charges", "By time of settlement. A bidder gets its own alone.")
            .For(AllowedRoles.People)
            .EvenIfSuspended()
            .Costs(Cost.Heavy)
            .Answers("A page of awards, and the totals of the whole period.")
            .Refuses(ErrorCodes.BidderNotFound, ErrorCodes.BidderDamaged);

    private static async Task<Ok<Charges>> List(
        Caller caller,
        [About("Only awards settled at or after this time.")] Query<DateTimeOffset?> from,
        [About("Only awards settled before this time.")] Query<DateTimeOffset?> to,
        [About("Only this bidder's.")] Query<string> bidder,
        [About("`false` leaves the totals empty.")] Query<bool?> totals,
        PageQuery page,
        ChargeService charges
    )
    {
        var query = new ChargeQuery
        {
            Period = new(from.Value, to.Value),
            Bidder = bidder.Value,
            Totals = totals.Value ?? true,
        };
        return await charges.ListAsync(caller, query, page.After, page.Limit);
    }
}
