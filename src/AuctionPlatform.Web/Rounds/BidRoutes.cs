using AuctionPlatform.Client;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Rounds;

namespace AuctionPlatform.Web.Rounds;

internal static class BidRoutes
{
    private const string Seen =
        "The index of the last entry that you know of: your latest receipt's `index`, or the round's `entryCount` "
        + "less 1. If your bid, the goods or the reserve changed after it, nothing is stored.";

    private const string EvenIfNone =
        "Enter the withdrawal even if no bid stands. That stops an earlier bid with `seen` that is still on its way.";

    public static void MapBids(this IEndpointRouteBuilder api)
    {
        var bids = api.MapGroup("").WithTags("Bids").Costs(Cost.Bid);
        bids.MapPost("/rounds/{id}/bids", Bid)
            .Named(
                "placeBid",
                "Place or replace your bid",
                "The reply comes once the bid is durable. Keep the receipt: it is your proof."
            )
            .For(AllowedRoles.Bidders)
            .Answers("The receipt.")
            .Refuses([
                ErrorCodes.BidChanged,
                ErrorCodes.MissesReserve,
                ErrorCodes.NeedsSealing,
                ErrorCodes.RoundFull,
                .. RoundProblems.OfTurn,
            ]);
        bids.MapGet("/rounds/{id}/sealing", Sealing)
            .Named(
                "getSealingTerms",
                "Learn whether, and to whom, your bid must be sealed",
                "Ask before you send an amount."
            )
            .For(AllowedRoles.Bidders)
            .Answers("Your id and, if the round has trustees, its first entry.")
            .Refuses(RoundProblems.OfRound);
        bids.MapPost("/rounds/{id}/sealed-bids", SealedBid)
            .Named(
                "placeSealedBid",
                "Place or replace your bid in a round with trustees",
                "The receipt has no amount, salt or seed: add your own before you keep it."
            )
            .For(AllowedRoles.Bidders)
            .Answers("The receipt.", "SealedReceipt")
            .Refuses([
                ErrorCodes.BidChanged,
                ErrorCodes.NoTrustees,
                ErrorCodes.AwaitingTrustees,
                ErrorCodes.RoundFull,
                .. RoundProblems.OfTurn,
            ]);
        bids.MapGet("/rounds/{id}/bids/mine", StandingBid)
            .Named(
                "getMyBid",
                "Show your standing bid",
                "Until the round settles, only the key that placed the bid gets its `amount` and `salt`."
            )
            .For(AllowedRoles.Bidders)
            .Answers("Its receipt.")
            .Refuses([ErrorCodes.BidNotFound, .. RoundProblems.OfRound]);
        bids.MapDelete("/rounds/{id}/bids/mine", Withdraw)
            .Named("withdrawBid", "Withdraw your standing bid")
            .For(AllowedRoles.Bidders)
            .Answers("The withdrawal's receipt.", "Withdrawal")
            .Refuses([
                ErrorCodes.BidChanged,
                ErrorCodes.BidNotFound,
                ErrorCodes.UpgradePending,
                .. RoundProblems.OfTurn,
            ]);
    }

    private static async Task<Created<Receipt>> Bid(
        string id,
        Caller caller,
        Body<NewBid> body,
        IdempotencyKey key,
        [About(Seen)] Query<long?> seen,
        RoundService rounds
    ) => await rounds.BidAsync(caller, id, body.Value, key.Value, IndexOf(seen));

    private static async Task<Ok<SealingTerms>> Sealing(string id, Caller caller, RoundService rounds) =>
        await rounds.SealingTermsAsync(caller, id);

    private static async Task<Created<Receipt>> SealedBid(
        string id,
        Caller caller,
        Body<NewSealedBid> body,
        IdempotencyKey key,
        [About(Seen)] Query<long?> seen,
        RoundService rounds
    ) => await rounds.SealedBidAsync(caller, id, body.Value, key.Value, IndexOf(seen));

    private static async Task<Ok<Receipt>> StandingBid(string id, Caller caller, RoundService rounds) =>
        await rounds.StandingBidAsync(caller, id);

    private static async Task<Ok<Receipt>> Withdraw(
        string id,
        Caller caller,
        IdempotencyKey key,
        [About(Seen)] Query<long?> seen,
        [About(EvenIfNone)] Query<bool?> evenIfNone,
        RoundService rounds
    ) => await rounds.WithdrawAsync(caller, id, key.Value, IndexOf(seen), evenIfNone.Value ?? false);

    public static int? IndexOf(Query<long?> seen) =>
        seen.Value is { } index ? (int)Math.Min(index, int.MaxValue) : null;
}
