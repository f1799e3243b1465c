using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Audit;

// This part tells a prune from a deletion: a round may be gone only if a leaf of the ledger says that it was archived.
public sealed partial class HistoryAudit
{
    private bool IsWholeAndFaultless => _start.Size == 0 && _unchecked.Count == 0 && _findings.Faults.Count == 0;

    private static string WhyNoBundle(Refusal refusal) =>
        ProvenPrune.IsPruned(refusal)
            ? "The node says that it is pruned, but the ledger records no prune of it. If one began during this audit, audit again."
            : $"The ledger has its ending, but the node gives no bundle. {refusal.Message}";

    private bool TryCountAsPruned(Ending ending)
    {
        if (!_pruning.Covers(ending))
        {
            return false;
        }

        _rounds++;
        _pruned++;
        LeavesToLastEnding = ending.Index + 1;
        _options.Advanced?.Invoke();
        return true;
    }

    private void NotePrune(LedgerLeaf leaf, Prune prune) =>
        Note(
            new(
                Prune.LogName,
                FormattableString.Invariant(
                    $"At {leaf.At:u} the rounds that ended before {prune.Before:u} were pruned. Their archive has the SHA-256 {prune.Archive}."
                )
            )
        );

    private void CheckPrunedSums()
    {
        if (!_unchecked.Contains(TheBills) && _pruning.CheckSums(BilledPeriod()) is { } left)
        {
            _unchecked.Add(left);
        }
    }
}
