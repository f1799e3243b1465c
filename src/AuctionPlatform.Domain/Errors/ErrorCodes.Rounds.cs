namespace AuctionPlatform.Domain;

public static partial class ErrorCodes
{
    /// <summary><c>round_not_found</c></summary>
    public static ErrorCode RoundNotFound { get; } =
        new(RefusalKind.NotFound, "round_not_found", "There is no such round, or its roster leaves you out.");

    /// <summary><c>bid_not_found</c></summary>
    public static ErrorCode BidNotFound { get; } =
        new(RefusalKind.NotFound, "bid_not_found", "You have no standing bid in the round.");

    /// <summary><c>round_exists</c></summary>
    public static ErrorCode RoundExists { get; } =
        new(RefusalKind.WrongState, "round_exists", "The id belongs to a round with other terms or bids.");

    /// <summary><c>round_not_open</c></summary>
    public static ErrorCode RoundNotOpen { get; } =
        new(RefusalKind.WrongState, "round_not_open", "The round is scheduled, and has not opened.");

    /// <summary><c>round_closed</c></summary>
    public static ErrorCode RoundClosed { get; } =
        new(RefusalKind.WrongState, "round_closed", "The round is closed, or past its deadline.");

    /// <summary><c>round_cancelled</c></summary>
    public static ErrorCode RoundCancelled { get; } =
        new(RefusalKind.WrongState, "round_cancelled", "The round was cancelled.");

    /// <summary><c>round_not_settled</c></summary>
    public static ErrorCode RoundNotSettled { get; } =
        new(RefusalKind.WrongState, "round_not_settled", "The round has no outcome yet.");

    /// <summary><c>round_damaged</c></summary>
    public static ErrorCode RoundDamaged { get; } =
        new(RefusalKind.WrongState, "round_damaged", "The round's stored log was changed.");

    /// <summary><c>round_pruned</c></summary>
    public static ErrorCode RoundPruned { get; } =
        new(RefusalKind.Gone, "round_pruned", "The round was pruned, and is now only in an archive.");

    /// <summary><c>too_young</c></summary>
    public static ErrorCode TooYoung { get; } =
        new(RefusalKind.AgainstRule, "too_young", "The prune would take rounds that the node must still keep.");

    /// <summary><c>prune_conflict</c></summary>
    public static ErrorCode PruneConflict { get; } =
        new(
            RefusalKind.WrongState,
            "prune_conflict",
            "Another prune is under way or goes further, or the archive is not of this ledger."
        );

    /// <summary><c>bid_changed</c></summary>
    public static ErrorCode BidChanged { get; } =
        new(RefusalKind.WrongState, "bid_changed", "Your bid, or what it is for, changed after the entry in `seen`.");

    /// <summary><c>deadline_firm</c></summary>
    public static ErrorCode DeadlineFirm { get; } =
        new(RefusalKind.WrongState, "deadline_firm", "The round has a firm deadline, which has not come.");

    /// <summary><c>not_amendable</c></summary>
    public static ErrorCode NotAmendable { get; } =
        new(RefusalKind.WrongState, "not_amendable", "The round takes no amendment, or no more.");

    /// <summary><c>misses_reserve</c></summary>
    public static ErrorCode MissesReserve { get; } =
        new(RefusalKind.AgainstRule, "misses_reserve", "The amount misses the reserve.");

    /// <summary><c>deadline_passed</c></summary>
    public static ErrorCode DeadlinePassed { get; } =
        new(RefusalKind.AgainstRule, "deadline_passed", "The new round's closesAt has passed.");

    /// <summary><c>round_full</c></summary>
    public static ErrorCode RoundFull { get; } =
        new(RefusalKind.AgainstRule, "round_full", "The round has as many bidders as it may.");

    /// <summary><c>too_many_bids</c></summary>
    public static ErrorCode TooManyBids { get; } =
        new(
            RefusalKind.AgainstRule,
            "too_many_bids",
            "You have made as many bids and withdrawals in the round as you may."
        );

    /// <summary><c>needs_weights</c></summary>
    public static ErrorCode NeedsWeights { get; } =
        new(
            RefusalKind.AgainstRule,
            "needs_weights",
            "Under nash-personal, the roster lacks the weights of that many bidders."
        );

    /// <summary><c>deadline_earlier</c></summary>
    public static ErrorCode DeadlineEarlier { get; } =
        new(RefusalKind.AgainstRule, "deadline_earlier", "An amendment would move the deadline earlier.");

    /// <summary><c>no_roster</c></summary>
    public static ErrorCode NoRoster { get; } =
        new(RefusalKind.AgainstRule, "no_roster", "An amendment invites bidders to a round that is open to all.");
}
