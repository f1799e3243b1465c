using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Trustees;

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

    /// <summary>The same, with what trustees have cosigned since, for <see cref="Cosigners.Require"/>.</summary>
    public async Task<LedgerProof> GetCosignedProofAsync(string round, CancellationToken cancel = default)
    {
        // First, so that none is newer than the proof's checkpoint.
        List<Cosignature> cosignatures = [];
        string? next = null;
        do
        {
            var page = await ListCosignaturesAsync(next, cancel: cancel).ConfigureAwait(false);
            cosignatures.AddRange(page.Items);
            next = page.Next;
        } while (next is not null);

        var proof = await GetLedgerProofAsync(round, cancel).ConfigureAwait(false);
        var key = await SignerOfAsync(proof.Checkpoint, cancel).ConfigureAwait(false);
        var size = key.OpenLedger(proof.Checkpoint).Size;
        List<CosignedLedger> cosigned = [];
        foreach (var atSize in cosignatures.Where(HoldsLeaf).GroupBy(cosignature => cosignature.Size))
        {
            var consistency = await GetConsistencyProofAsync(atSize.Key, size, cancel).ConfigureAwait(false);
            cosigned.AddRange(atSize.Select(one => new CosignedLedger(one.Checkpoint, consistency.Proof)));
        }

        return proof with
        {
            Cosigned = cosigned is [] ? null : cosigned,
        };

        bool HoldsLeaf(Cosignature cosignature) => cosignature.Size > proof.Index && cosignature.Size <= size;
    }

    /// <summary>How long the node keeps rounds, and its latest prune.</summary>
    public Task<PruneStatus> GetPruneStatusAsync(CancellationToken cancel = default) =>
        GetAsync<PruneStatus>("v1/prunes", cancel);

    /// <summary>
    /// Has the node delete the rounds of an archive, for good. Verify the archive first, as <c>auction prune</c> does.
    /// </summary>
    public Task<PruneStatus> PruneAsync(NewPrune prune, CancellationToken cancel = default) =>
        PostAsync<PruneStatus>("v1/prunes", prune, cancel);

    /// <summary>
    /// What the node itself finds amiss between its ledger and what it stores. A page covers a stretch of the
    /// ledger, so an empty one may have a next.
    /// </summary>
    public Task<Page<LedgerFault>> GetLedgerFaultsAsync(string? after = null, CancellationToken cancel = default) =>
        GetAsync<Page<LedgerFault>>("v1/ledger/faults" + Query(("after", after)), cancel);
}
