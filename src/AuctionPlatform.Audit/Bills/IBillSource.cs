using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Audit;

/// <summary>What an audit asks about bills, on the terms of <see cref="IAuditSource"/>. Without it they go unchecked.</summary>
public interface IBillSource : IAuditSource
{
    /// <summary>A page of the lines that are listed for a period.</summary>
    Task<Result<BillPage>> BillsAsync(Period period, string? after);

    /// <summary>A page of a bill's log, from the index <paramref name="first"/> on.</summary>
    Task<Result<Page<OpenedBillEntry>>> BillEntriesAsync(string bidder, int first);

    /// <summary>The proof that a bill's latest entry is in the ledger.</summary>
    Task<Result<LedgerProof>> BillProofAsync(string bidder);

    /// <summary>The proof that the ledger at one size extends an earlier one. A line may rest on a round of an earlier period.</summary>
    Task<Result<ConsistencyProof>> ConsistencyProofAsync(long older, long newer);
}
