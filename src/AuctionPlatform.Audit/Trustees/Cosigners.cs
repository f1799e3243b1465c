using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Audit;

/// <summary>
/// A trustee cosigns only one history of the ledger. So two people who each require more than half of the same
/// trustees cannot be shown two.
/// </summary>
public static class Cosigners
{
    /// <summary>Requires so many of these trustees to have cosigned a ledger that holds a proof's leaf.</summary>
    /// <param name="proof">A proof that <see cref="EndingCheck.OpenProof"/> has passed.</param>
    /// <param name="key">Any key that the log has had.</param>
    /// <param name="trustees">Keys that you have from the trustees themselves.</param>
    /// <param name="needed">How many of them.</param>
    /// <returns>Those who have.</returns>
    /// <exception cref="VerificationException">Too few have.</exception>
    public static IReadOnlyList<TrusteeKey> Require(
        LedgerProof proof,
        VerifierKey key,
        IReadOnlyCollection<TrusteeKey> trustees,
        int needed
    )
    {
        var keys = LogKeys.Follow(key, proof.Handovers);
        var ledger = keys.Current.OpenLedger(proof.Checkpoint);
        CosignedLedger[] offered = [new(proof.Checkpoint, []), .. proof.Cosigned ?? []];
        var holding = offered.Where(HoldsLeaf).ToList();
        var cosigners = trustees
            .Where(trustee => holding.Exists(cosigned => trustee.CosignatureIn(cosigned.Checkpoint) is not null))
            .DistinctBy(trustee => trustee.Signing)
            .ToList();
        return cosigners.Count >= needed
            ? cosigners
            : throw new VerificationException(
                $"{TooFew(cosigners.Count, needed)} that holds this ending. Either they have yet to, and a later "
                    + "proof will show it, or the node shows them another history."
            );

        bool HoldsLeaf(CosignedLedger cosigned)
        {
            var (_, size, root) = keys.SignerOf(cosigned.Checkpoint).OpenLedger(cosigned.Checkpoint);
            return size > proof.Index
                && MerkleProof.ProvesConsistency(size, root.Span, ledger.Size, ledger.Root.Span, cosigned.Proof);
        }
    }

    internal static string TooFew(int found, int needed) =>
        $"Only {found} of the {needed} trustees that are required cosigned a ledger";
}
