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

    /// <summary>How many rounds have not ended.</summary>
    public required long Unfinished { get; init; }

    /// <summary>How many charges agree with the verified outcomes.</summary>
    public required long Charges { get; init; }

    /// <summary>Empty if all is well.</summary>
    public required IReadOnlyList<LedgerFault> Faults { get; init; }
}
