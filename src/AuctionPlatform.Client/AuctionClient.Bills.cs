using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Client;

// This part holds what is owed once a round has settled.
public sealed partial class AuctionClient
{
    /// <summary>Reports up to 1,000 deliveries. One that is refused has a code in its answer, and throws nothing.</summary>
    public Task<DeliveryAnswers> DeliverAsync(
        IReadOnlyList<NewDelivery> deliveries,
        CancellationToken cancel = default
    ) => PostAsync<DeliveryAnswers>("v1/deliveries", new DeliveryReport(deliveries), cancel);

    /// <summary>Takes back all that an award has billed, and ends its deliveries.</summary>
    public Task<BillLine> VoidAwardAsync(
        string round,
        string bidder,
        string reason,
        CancellationToken cancel = default
    ) => PostAsync<BillLine>(Round(round, $"awards/{Segment(bidder)}/void"), new AwardVoid(reason), cancel);

    /// <summary>Lowers a bidder's bill. Pass an idempotency key to make the call safe to repeat after your own restart too.</summary>
    public Task<BillLine> CreditAsync(
        string bidder,
        NewCredit credit,
        string? idempotencyKey = null,
        CancellationToken cancel = default
    ) =>
        _transport.CallAsync<BillLine>(
            HttpMethod.Post,
            $"v1/bidders/{Segment(bidder)}/credits",
            credit,
            idempotencyKey ?? NewKey(),
            cancel
        );

    /// <summary>A page of a period's bill lines, oldest first, with the period's totals.</summary>
    public Task<BillPage> GetBillsAsync(
        BillQuery? query = null,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    )
    {
        query ??= new();
        var parameters = PeriodQuery(query.Period, query.Bidder, query.Totals, after, limit);
        return GetAsync<BillPage>("v1/bills" + parameters, cancel);
    }

    /// <summary>What has become of a settled round's awards, and which of its goods can be offered again.</summary>
    public Task<RoundBilling> GetRoundBillingAsync(string round, CancellationToken cancel = default) =>
        GetAsync<RoundBilling>(Round(round, "billing"), cancel);

    /// <summary>The log of a bidder's bill, from the entry that follows the index <paramref name="after"/>.</summary>
    public Task<Page<OpenedBillEntry>> GetBillEntriesAsync(
        string bidder,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) =>
        GetAsync<Page<OpenedBillEntry>>(
            $"v1/bidders/{Segment(bidder)}/bill/entries" + Query(("after", after), ("limit", limit)),
            cancel
        );

    /// <summary>The proof that the latest entry of a bidder's bill is in the ledger.</summary>
    public Task<LedgerProof> GetBillProofAsync(string bidder, CancellationToken cancel = default) =>
        GetAsync<LedgerProof>($"v1/bidders/{Segment(bidder)}/bill/proof", cancel);
}
