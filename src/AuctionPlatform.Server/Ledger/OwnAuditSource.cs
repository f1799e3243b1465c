using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Series;

namespace AuctionPlatform.Server.Ledger;

/// <summary>Lets a node audit itself, with the answers that its routes would give.</summary>
internal sealed class OwnAuditSource(
    LedgerService ledger,
    AuditService audit,
    RoundService rounds,
    ChargeService charges,
    BillReadService bills,
    SeriesService series,
    Caller caller,
    CancellationToken cancel
) : IBillSource, ISeriesSource
{
    public Task<Result<Page<LedgerEntry>>> LeavesAsync(long first) =>
        AskAsync(() => ledger.EntriesAsync(first - 1, ApiLimits.PageItems));

    public Task<Result<AuditBundle>> BundleAsync(string round) =>
        AskAsync(() => audit.BundleAsync(caller, round, cancel));

    public Task<Result<RoundStanding>> StandingAsync(string round) =>
        AskAsync(async () => (await rounds.ViewAsync(caller, round)).Map(RoundStanding.Of));

    public Task<Result<LedgerProof>> ProofAsync(string round) => AskAsync(() => ledger.ProofAsync(caller, round));

    public Task<Result<Charges>> ChargesAsync(Period period, string? after) =>
        AskAsync(async () =>
        {
            var query = new ChargeQuery { Period = period, Totals = false };
            var page = await charges.ListAsync(caller, query, after, ApiLimits.PageItems);
            return page.Value?.Stale == true ? Refusal.Unavailable("The list of charges is still catching up.") : page;
        });

    public Task<Result<BillPage>> BillsAsync(Period period, string? after) =>
        AskAsync(() => bills.ListAsync(caller, new() { Period = period, Totals = false }, after, ApiLimits.PageItems));

    public Task<Result<Page<OpenedBillEntry>>> BillEntriesAsync(string bidder, int first) =>
        AskAsync(() => bills.EntriesAsync(caller, bidder, first - 1, ApiLimits.PageItems));

    public Task<Result<LedgerProof>> BillProofAsync(string bidder) => AskAsync(() => bills.ProofAsync(caller, bidder));

    public Task<Result<ConsistencyProof>> ConsistencyProofAsync(long older, long newer) =>
        AskAsync(() => ledger.ConsistencyAsync(older, newer));

    public Task<Result<Page<LedgerFault>>> AdmissionsAsync(string? after) => AskAsync(() => ledger.FaultsAsync(after));

    public Task<Result<Page<LoggedEntry>>> SeriesEntriesAsync(string id, int first) =>
        AskAsync(() => series.EntriesAsync(id, first - 1, ApiLimits.PageItems));

    public Task<Result<DrawPage>> DrawsAsync(string id, int first) =>
        AskAsync(() => series.DrawsAsync(id, first - 1, ApiLimits.PageItems));

    /// <summary>That the node is busy says nothing of the history, and so ends the audit.</summary>
    private async Task<Result<T>> AskAsync<T>(Func<Task<Result<T>>> ask)
        where T : class
    {
        cancel.ThrowIfCancellationRequested();
        var answer = await ask();
        return answer.Refusal?.Kind == RefusalKind.Unavailable ? throw new RefusalException(answer.Refusal) : answer;
    }
}
