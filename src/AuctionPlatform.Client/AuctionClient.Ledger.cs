using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Client;

public sealed partial class AuctionClient
{
    /// <summary>The ledger's signed note. It covers all that was committed before the call, and needs no key.</summary>
    public Task<string> GetLedgerCheckpointAsync(CancellationToken cancel = default) =>
        _transport.GetTextAsync("v1/ledger/checkpoint", cancel);

    /// <summary>The log's key, and the handovers that lead to it from the first. It needs no key.</summary>
    public Task<LogKeyHistory> GetLogKeysAsync(CancellationToken cancel = default) =>
        GetAsync<LogKeyHistory>("v1/ledger/keys", cancel);

    /// <summary>The ledger's leaves in order, from the one that follows the index <paramref name="after"/>.</summary>
    public Task<Page<LedgerEntry>> GetLedgerEntriesAsync(
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => GetAsync<Page<LedgerEntry>>("v1/ledger/entries" + Query(("after", after), ("limit", limit)), cancel);

    /// <summary>The proof that the ledger's first <paramref name="to"/> leaves extend an earlier size.</summary>
    public Task<ConsistencyProof> GetConsistencyProofAsync(long from, long to, CancellationToken cancel = default) =>
        GetAsync<ConsistencyProof>("v1/ledger/consistency" + Query(("from", from), ("to", to)), cancel);

    /// <summary>The proof that a finished round's ending is in the ledger.</summary>
    public Task<LedgerProof> GetLedgerProofAsync(string round, CancellationToken cancel = default) =>
        GetAsync<LedgerProof>(Round(round, "proof"), cancel);

    /// <summary>
    /// What the node itself finds amiss between its ledger and what it stores. A page covers a stretch of the
    /// ledger, so an empty one may have a next.
    /// </summary>
    public Task<Page<LedgerFault>> GetLedgerFaultsAsync(string? after = null, CancellationToken cancel = default) =>
        GetAsync<Page<LedgerFault>>("v1/ledger/faults" + Query(("after", after)), cancel);
}
