using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Ledger;

namespace AuctionPlatform.Server.Bills;

/// <summary>Bills by period, and their logs, for the API and the console alike. A bidder gets its own and no other's.</summary>
internal sealed class BillReadService(
    BillQueries queries,
    BillReader reader,
    ChargeService charges,
    LedgerService ledger,
    ReadModelProgress progress
)
{
    public async Task<Result<BillPage>> ListAsync(Caller caller, BillQuery query, string? after, int limit)
    {
        query.Period.Check();

        // A mistyped id must not pass for a bidder that owes nothing.
        if (query.Bidder is { } bidder && await RefuseUnknownAsync(caller, bidder) is { } unknown)
        {
            return unknown;
        }

        var isCurrent = await progress.CatchUpAsync(query.Period);
        return await queries.PageAsync(Narrowed(caller, query), after, limit) with { Stale = !isCurrent };
    }

    /// <summary>A later page of a list that <see cref="ListAsync"/> has begun.</summary>
    public Task<BillPage> ReadOnAsync(Caller caller, BillQuery query, string after, int limit) =>
        queries.PageAsync(Narrowed(caller, query), after, limit);

    public Task<List<BidderBill>> ByBidderAsync(Caller caller, BillQuery query, int limit) =>
        queries.ByBidderAsync(Narrowed(caller, query), limit);

    /// <summary>For rounds that are on a bill which the caller has read.</summary>
    public Task<Dictionary<string, RoundWords>> WordsOfAsync(IEnumerable<string> rounds) =>
        queries.WordsOfAsync([.. rounds.Distinct()]);

    public async Task<Result<Page<OpenedBillEntry>>> EntriesAsync(Caller caller, string bidder, long? after, int limit)
    {
        if (!MayRead(caller, bidder))
        {
            return Account.Unknown(Role.Bidder, bidder);
        }

        try
        {
            var first = (int)Math.Min(after ?? -1, int.MaxValue - 1) + 1;
            return await reader.ExportAsync(bidder, first, limit);
        }
        catch (Exception failure) when (BillLog.Explain(bidder, failure) is { } refusal)
        {
            return refusal;
        }
    }

    public async Task<Result<LedgerProof>> ProofAsync(Caller caller, string bidder) =>
        MayRead(caller, bidder) ? await ledger.BillProofAsync(bidder) : Account.Unknown(Role.Bidder, bidder);

    private static bool MayRead(Caller caller, string bidder) =>
        Ids.IsValid(bidder) && (caller.IsStaff || caller.Is(Role.Bidder, bidder));

    private static BillQuery Narrowed(Caller caller, BillQuery query) =>
        query with
        {
            Bidder = caller.Viewer ?? query.Bidder,
        };

    private async Task<Refusal?> RefuseUnknownAsync(Caller caller, string bidder) =>
        (await charges.StatementAsync(caller, bidder, new(null, 1))).Refusal;
}
