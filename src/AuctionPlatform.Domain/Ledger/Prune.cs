namespace AuctionPlatform.Domain.Ledger;

/// <summary>What the ledger records of a prune. Each covers all that the earlier ones did.</summary>
/// <param name="Before">It covers the rounds that ended before this time…</param>
/// <param name="Leaves">…and whose endings are among the ledger's first so many leaves.</param>
/// <param name="Archive">The SHA-256 of the archive's file, in hexadecimal.</param>
/// <param name="Totals">A commitment to the digest of what each bidder was charged in all the rounds that it covers.</param>
public sealed record Prune(DateTimeOffset Before, long Leaves, string Archive, string Totals)
{
    /// <summary>The <see cref="LedgerLeaf.Account"/> of a prune's leaf.</summary>
    public const string LogName = "log/prunes";

    /// <summary>Whether it covers the ending at this index of the ledger.</summary>
    public bool Covers(long index, DateTimeOffset endedAt) => index < Leaves && endedAt < Before;
}

/// <summary>The body that has a node delete the rounds of an archive. <c>auction prune</c> makes it.</summary>
/// <param name="Before">The end of the archive's period, in whole microseconds.</param>
/// <param name="Checkpoint">The ledger's note that the archive audited.</param>
/// <param name="Archive">The SHA-256 of its file, in hexadecimal.</param>
/// <param name="Totals">The <c>totals</c> that verifying it gives.</param>
public sealed record NewPrune(DateTimeOffset Before, string Checkpoint, string Archive, string Totals);

/// <summary>What a node will prune, and what it has.</summary>
/// <param name="KeepDays">It prunes no round that ended less than so many days ago.</param>
/// <param name="Now">Its time.</param>
public sealed record PruneStatus(int KeepDays, DateTimeOffset Now)
{
    /// <summary>Absent if nothing was ever pruned.</summary>
    public PruneView? Latest { get; init; }

    /// <summary>Why the rounds that ended before this time may not be pruned yet, or null if they may.</summary>
    internal Refusal? RefuseTooYoung(DateTimeOffset before)
    {
        var oldest = Now.AddDays(-KeepDays);
        return before <= oldest
            ? null
            : ErrorCodes.TooYoung.Refuse(
                FormattableString.Invariant(
                    $"The node keeps every round for {KeepDays} days (serve --keep-days), so it prunes only up to {oldest:u}."
                )
            );
    }
}

/// <summary>A prune, and how far it has come.</summary>
/// <param name="Before">It covers the rounds that ended before this time.</param>
/// <param name="Archive">The SHA-256 of its archive.</param>
/// <param name="Rounds">How many rounds it has deleted so far.</param>
/// <param name="Finished">Whether it has deleted them all, and their space is free.</param>
/// <param name="Proof">The proof of its leaf in the ledger.</param>
public sealed record PruneView(DateTimeOffset Before, string Archive, long Rounds, bool Finished, LedgerProof Proof)
{
    /// <summary>Only for staff: the digest that its leaf commits to.</summary>
    public string? Totals { get; init; }

    /// <summary>Only for staff: that commitment's salt, in base64.</summary>
    public string? Salt { get; init; }

    /// <summary>Why this node cannot go on with it, if it cannot.</summary>
    public string? Fault { get; init; }
}
