using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Audit;

/// <summary>A node's latest prune, whose leaf the log's key has signed.</summary>
internal sealed record ProvenPrune(Prune Prune, DateTimeOffset At, PruneView View)
{
    // Clocks differ, and a node takes a moment to learn of a prune, but not this much.
    private static readonly TimeSpan Grace = TimeSpan.FromHours(1);

    /// <summary>Null if the scope has none.</summary>
    /// <exception cref="VerificationException">The node does not prove it.</exception>
    public static ProvenPrune? Of(AuditScope scope, VerifierKey key)
    {
        if (scope.Prune is not { } view)
        {
            return null;
        }

        var leaf = EndingCheck.OpenLeaf(view.Proof, key);
        if (
            leaf is not { Account: Prune.LogName, Prune: { } prune }
            || view.Proof.Index >= key.OpenLedger(scope.Checkpoint).Size
        )
        {
            throw new VerificationException(
                "The node's proof of its latest prune is not that of a prune in its ledger."
            );
        }

        return prune.Leaves <= view.Proof.Index && prune.Before <= leaf.At
            ? new(prune, leaf.At, view)
            : throw new VerificationException(
                "The latest prune claims rounds that had not ended when it was recorded."
            );
    }

    public static bool IsPruned(Refusal? refusal) => refusal?.Code == ErrorCodes.RoundPruned.Name;

    /// <summary>Whether what was entered at this time may still rest on a round that is now pruned.</summary>
    public bool CameAfter(DateTimeOffset entered) => entered - At <= Grace;
}
