using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Audit;

// This part holds what an auditor can check once it knows trustees' keys.
public sealed partial class HistoryAudit
{
    /// <summary>Before the run, holds the ledger against a checkpoint that a trustee cosigned.</summary>
    /// <param name="trustee">A key that has a cosignature in the note.</param>
    /// <param name="note">The cosigned checkpoint.</param>
    /// <param name="prove">Gives the consistency proof from a size to this audit's.</param>
    /// <returns>How many leaves the trustee saw as they are here, or null if the ledger is at fault.</returns>
    public async Task<long?> WitnessAsync(
        TrusteeKey trustee,
        string note,
        Func<long, Task<IReadOnlyList<string>>> prove
    )
    {
        var (_, size, root) = _keys.SignerOf(note).OpenLedger(note);
        var proof = await prove(size).ConfigureAwait(false);
        if (size == 0 || MerkleProof.ProvesConsistency(size, root.Span, Checkpoint.Size, Checkpoint.Root.Span, proof))
        {
            return size;
        }

        _findings.Add(Findings.Ledger, $"It does not extend the {size} leaves that {trustee.Name} cosigned.");
        return null;
    }

    // A period has plain rounds too, so only one that names trustees must name these.
    private void RequireTrustees(Verification verified, AuditBundle bundle, RoundTerms terms)
    {
        if (_options.Trustees is { } trusted && terms.Trustees is not null)
        {
            verified.RequireTrustees(bundle, trusted);
        }
    }
}
