using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Audit;

/// <summary>What an audit found.</summary>
public sealed record AuditReport
{
    /// <summary>The period.</summary>
    public required Period Period { get; init; }

    /// <summary>The key that signs the log now.</summary>
    public required string LogKey { get; init; }

    /// <summary>The checkpoint that was audited.</summary>
    public required string Checkpoint { get; init; }

    /// <summary>Its number of leaves.</summary>
    public required long Leaves { get; init; }

    /// <summary>How many of them an earlier audit had dealt with, so that they were not read again.</summary>
    public required long LeavesAuditedBefore { get; init; }

    /// <summary>How many rounds of the period the leaves that were read have an ending for.</summary>
    public required long Rounds { get; init; }

    /// <summary>How many of those were verified against their leaves.</summary>
    public required long Verified { get; init; }

    /// <summary>How many of those ended before the ledger began.</summary>
    public required long Migrated { get; init; }

    /// <summary>How many draws of the period were computed again. They are not among its <see cref="Rounds"/>.</summary>
    public long Draws { get; init; }

    /// <summary>How many of the period's rounds are pruned, as the ledger records. They are not verified again.</summary>
    public long Pruned { get; init; }

    /// <summary>The same for its draws.</summary>
    public long PrunedDraws { get; init; }

    /// <summary>The digest of the pruned rounds' totals that the node gives, if any are pruned.</summary>
    public string? PrunedTotals { get; init; }

    /// <summary>
    /// For a faultless audit of all that ended before some time, the digest of what each bidder was charged. A prune of
    /// its archive commits to this.
    /// </summary>
    public string? Totals { get; init; }

    /// <summary>How many rounds have not ended.</summary>
    public required long Unfinished { get; init; }

    /// <summary>How many charges agree with the verified outcomes.</summary>
    public required long Charges { get; init; }

    /// <summary>How many lines of the bills agree with the verified outcomes and the bills' logs.</summary>
    public long BillLines { get; init; }

    /// <summary>For a bidder's audit of its own bill, its id. That counts no charges and no unfinished rounds.</summary>
    public string? Bidder { get; init; }

    /// <summary>How many rounds were cancelled once their trustees could open the bids.</summary>
    public long CancelledAfterClose { get; init; }

    /// <summary>What is legal but worth knowing, as a verification notes it: the first thousand.</summary>
    public IReadOnlyList<AuditNote> Notes { get; init; } = [];

    /// <summary>How many notes there were in all.</summary>
    public long NoteCount { get; init; }

    /// <summary>The checks that a fault or a bidder's key kept it from making, in words.</summary>
    public IReadOnlyList<string> Unchecked { get; init; } = [];

    /// <summary>Empty if all is well.</summary>
    public required IReadOnlyList<LedgerFault> Faults { get; init; }
}

/// <summary>Something that is no fault, and that an auditor would want to hear of.</summary>
/// <param name="Subject">What it is about, such as <c>round/ID</c>.</param>
/// <param name="Detail">A sentence.</param>
public sealed record AuditNote(string Subject, string Detail);
