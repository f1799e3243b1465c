using System.Globalization;
using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;

namespace AuctionPlatform.Cli;

/// <summary>Puts an audit's questions to a node.</summary>
internal sealed class NodeAuditSource(AuctionClient client, CancellationToken cancel) : IBillSource, ISeriesSource
{
    // Each waits five seconds on the node.
    private const int TriesWhileStale = 12;

    private bool _chargesAreCurrent;

    public async Task<AuditScope> ScopeAsync(Period period)
    {
        var at = DateTimeOffset.UtcNow;

        // A node of an earlier release has no such route, and has pruned nothing.
        var pruning = await AnswerAsync(client.GetPruneStatusAsync(cancel));
        var checkpoint = await client.GetLedgerCheckpointAsync(cancel);
        return new(period, at, checkpoint, (await client.GetLogKeysAsync(cancel)).Handovers)
        {
            Prune = pruning.Value?.Latest,
        };
    }

    /// <summary>The proof that one size extends another; empty if the node has none.</summary>
    public async Task<IReadOnlyList<string>> ConsistencyAsync(long from, long to)
    {
        if (from == 0 || from >= to)
        {
            return [];
        }

        return (await ConsistencyProofAsync(from, to)).Value?.Proof ?? [];
    }

    public Task<Result<ConsistencyProof>> ConsistencyProofAsync(long older, long newer) =>
        AnswerAsync(client.GetConsistencyProofAsync(older, newer, cancel));

    public Task<Result<Page<LedgerEntry>>> LeavesAsync(long first) =>
        AnswerAsync(client.GetLedgerEntriesAsync(Before(first), ApiLimits.PageItems, cancel));

    public Task<Result<AuditBundle>> BundleAsync(string round) =>
        AnswerAsync(client.GetAuditBundleAsync(round, cancel));

    public async Task<Result<RoundStanding>> StandingAsync(string round) =>
        (await AnswerAsync(client.GetRoundAsync(round, cancel: cancel))).Map(RoundStanding.Of);

    public Task<Result<LedgerProof>> ProofAsync(string round) => AnswerAsync(client.GetLedgerProofAsync(round, cancel));

    public async Task<Result<Charges>> ChargesAsync(Period period, string? after)
    {
        var query = new ChargeQuery { Period = period, Totals = false };
        for (var tries = 0; tries < TriesWhileStale; tries++)
        {
            var page = await AnswerAsync(client.GetChargesAsync(query, after, ApiLimits.PageItems, cancel));

            // Once the list has been current, it covers the checkpoint.
            _chargesAreCurrent |= page.Value?.Stale == false;
            if (page.Refused || _chargesAreCurrent)
            {
                return page.Map(WithoutNames);
            }
        }

        return Refusal.Unavailable("Its lists have not caught up with its rounds for a minute.");
    }

    public Task<Result<BillPage>> BillsAsync(Period period, string? after) =>
        AnswerAsync(
            client.GetBillsAsync(new() { Period = period, Totals = false }, after, ApiLimits.PageItems, cancel)
        );

    public Task<Result<Page<OpenedBillEntry>>> BillEntriesAsync(string bidder, int first) =>
        AnswerAsync(client.GetBillEntriesAsync(bidder, Before(first), ApiLimits.PageItems, cancel));

    public Task<Result<Page<LoggedEntry>>> SeriesEntriesAsync(string series, int first) =>
        AnswerAsync(client.GetSeriesEventsAsync(series, Before(first), ApiLimits.PageItems, cancel));

    public Task<Result<DrawPage>> DrawsAsync(string series, int first) =>
        AnswerAsync(client.GetDrawBatchesAsync(series, Before(first), ApiLimits.PageItems, cancel));

    public Task<Result<LedgerProof>> BillProofAsync(string bidder) =>
        AnswerAsync(client.GetBillProofAsync(bidder, cancel));

    public Task<Result<Page<LedgerFault>>> AdmissionsAsync(string? after) =>
        AnswerAsync(client.GetLedgerFaultsAsync(after, cancel));

    private static string? Before(long first) => first == 0 ? null : (first - 1).ToString(CultureInfo.InvariantCulture);

    // An archive cannot be edited, so a name in it could never be erased.
    private static Charges WithoutNames(Charges page) =>
        page with
        {
            Items = [.. page.Items.Select(charge => charge with { Name = charge.Bidder })],
        };

    /// <summary>A wrong key or a busy node says nothing of the history, and so ends the audit.</summary>
    private static async Task<Result<T>> AnswerAsync<T>(Task<T> call)
        where T : class
    {
        try
        {
            return await call;
        }
        catch (AuctionApiException refusal) when (refusal.Problem.Status is 400 or 404 or 409 or 410 or 422 or 500)
        {
            return new Refusal((RefusalKind)refusal.Problem.Status, refusal.Problem.Code, refusal.Problem.Detail);
        }
        catch (AuctionApiException refusal) when (StaffOnly.IsWrongRole(refusal))
        {
            throw StaffOnly.Refusal("An audit", refusal);
        }
    }
}
