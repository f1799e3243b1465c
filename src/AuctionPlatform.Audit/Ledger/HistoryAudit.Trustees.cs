using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Audit;

// This part holds what an auditor can check once it knows trustees' keys.
public sealed partial class HistoryAudit
{
    /// <summary>After the run, how many leaves a ledger needs to hold every ending that was checked.</summary>
    public long LeavesToLastEnding { get; private set; }

    /// <summary>Holds the ledger against a checkpoint that a trustee cosigned.</summary>
    /// <param name="trustee">A key that has a cosignature in the note.</param>
    /// <param name="note">The cosigned checkpoint.</param>
    /// <param name="prove">Gives the consistency proof between a size and this audit's.</param>
    /// <returns>How many leaves the trustee saw as they are here, or null if the ledger is at fault.</returns>
    public async Task<long?> WitnessAsync(
        TrusteeKey trustee,
        string note,
        Func<long, Task<IReadOnlyList<string>>> prove
    )
    {
        var (_, size, root) = _keys.SignerOf(note).OpenLedger(note);
        var proof = await prove(size).ConfigureAwait(false);
        var agrees =
            size <= Checkpoint.Size
                ? MerkleProof.ProvesConsistency(size, root.Span, Checkpoint.Size, Checkpoint.Root.Span, proof)
                : MerkleProof.ProvesConsistency(Checkpoint.Size, Checkpoint.Root.Span, size, root.Span, proof);
        if (size == 0 || agrees)
        {
            return Math.Min(size, Checkpoint.Size);
        }

        _findings.Add(Findings.Ledger, $"It does not extend the {size} leaves that {trustee.Name} cosigned.");
        return null;
    }

    /// <summary>After the run, adds a fault unless so many trustees cosigned every ending that was checked.</summary>
    /// <param name="needed">How many.</param>
    /// <param name="seen">For each trustee, what <see cref="WitnessAsync"/> gave.</param>
    public void RequireCosigned(int needed, IEnumerable<long> seen)
    {
        var found = seen.Count(leaves => leaves >= LeavesToLastEnding);
        if (found < needed)
        {
            _findings.Add(
                Findings.Ledger,
                $"{Cosigners.TooFew(found, needed)} that holds the {LeavesToLastEnding} leaves up to the last ending. "
                    + "Either they have yet to, or the node shows them another history."
            );
        }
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
