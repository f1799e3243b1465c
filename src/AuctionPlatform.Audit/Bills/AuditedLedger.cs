using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Audit;

/// <summary>
/// Ties a proof to the ledger that is audited. Each proof brings a checkpoint of its own, and whoever has the log's key
/// can sign one for any leaf.
/// </summary>
internal sealed class AuditedLedger(IAuditSource source, VerifierKey key, LedgerCheckpoint audited)
{
    private string _lastTied = audited.Body;

    public long Size => audited.Size;

    /// <summary>Whether the audited ledger has the leaf of a proof that has been opened.</summary>
    public async Task<bool> HoldsAsync(LedgerProof proof)
    {
        if (proof.Index >= audited.Size)
        {
            return false;
        }

        var other = LogKeys.Follow(key, proof.Handovers).Current.OpenLedger(proof.Checkpoint);
        if (other.Body == _lastTied)
        {
            return true;
        }

        var (older, newer) = other.Size < audited.Size ? (other, audited) : (audited, other);
        var hashes = await ConsistencyAsync(older.Size, newer.Size).ConfigureAwait(false);
        if (!MerkleProof.ProvesConsistency(older.Size, older.Root.Span, newer.Size, newer.Root.Span, hashes))
        {
            return false;
        }

        _lastTied = other.Body;
        return true;
    }

    private async Task<IReadOnlyList<string>> ConsistencyAsync(long older, long newer) =>
        older < newer && source is IBillSource node
            ? (await node.ConsistencyProofAsync(older, newer).ConfigureAwait(false)).Value?.Proof ?? []
            : [];
}
