using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Audit;

/// <summary>
/// What an audit asks: a node, or the archive of an earlier audit. No answer is trusted. A refusal is evidence, so a
/// source throws instead when it only could not ask. Several questions may be in flight, but are put one at a time.
/// </summary>
public interface IAuditSource
{
    /// <summary>A page of the ledger's leaves, from the index <paramref name="first"/> on.</summary>
    Task<Result<Page<LedgerEntry>>> LeavesAsync(long first);

    /// <summary>A finished round's full bundle.</summary>
    Task<Result<AuditBundle>> BundleAsync(string round);

    /// <summary>How a round stands that has no ending in the ledger.</summary>
    Task<Result<RoundStanding>> StandingAsync(string round);

    /// <summary>The proof that a round's ending is in the ledger.</summary>
    Task<Result<LedgerProof>> ProofAsync(string round);

    /// <summary>A page of what bidders are billed for a period.</summary>
    Task<Result<Charges>> ChargesAsync(Period period, string? after);

    /// <summary>A page of what the node itself finds amiss.</summary>
    Task<Result<Page<LedgerFault>>> AdmissionsAsync(string? after);
}

/// <summary>What an audit is of.</summary>
/// <param name="Period">The rounds that ended in it are verified.</param>
/// <param name="At">The auditor's time, just before it asked for the checkpoint.</param>
/// <param name="Checkpoint">The ledger's signed note.</param>
/// <param name="Handovers">The notes that lead to the key which signed it.</param>
public sealed record AuditScope(Period Period, DateTimeOffset At, string Checkpoint, IReadOnlyList<string> Handovers)
{
    /// <summary>The node's latest prune, asked for before the checkpoint. Without it a pruned round is a fault.</summary>
    public PruneView? Prune { get; init; }
}

/// <summary>A round by the node's word.</summary>
/// <param name="Status">Its status.</param>
/// <param name="DueAt">When it must end: its deadline, and then any time that its trustees have.</param>
public sealed record RoundStanding(RoundStatus Status, DateTimeOffset? DueAt)
{
    /// <summary>That of a round as the API shows it.</summary>
    public static RoundStanding Of(RoundView round) =>
        round is { Trustees: { } trustees, ClosesAt: { } deadline, Status: RoundStatus.Closed }
            ? new(round.Status, trustees.WaitEnds(trustees.TimesOut(deadline)))
            : new(round.Status, round.ClosesAt);
}
