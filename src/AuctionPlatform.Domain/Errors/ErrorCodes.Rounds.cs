namespace AuctionPlatform.Domain;

// This part holds the codes of preconditions, firm deadlines and amendments.
public static partial class ErrorCodes
{
    /// <summary><c>bid_changed</c></summary>
    public static ErrorCode BidChanged { get; } =
        new(RefusalKind.WrongState, "bid_changed", "Your bid, or what it is for, changed after the entry in `seen`.");

    /// <summary><c>deadline_firm</c></summary>
    public static ErrorCode DeadlineFirm { get; } =
        new(RefusalKind.WrongState, "deadline_firm", "The round has a firm deadline, which has not come.");

    /// <summary><c>not_amendable</c></summary>
    public static ErrorCode NotAmendable { get; } =
        new(RefusalKind.WrongState, "not_amendable", "The round takes no amendment, or no more.");

    /// <summary><c>deadline_earlier</c></summary>
    public static ErrorCode DeadlineEarlier { get; } =
        new(RefusalKind.AgainstRule, "deadline_earlier", "An amendment would move the deadline earlier.");

    /// <summary><c>no_roster</c></summary>
    public static ErrorCode NoRoster { get; } =
        new(RefusalKind.AgainstRule, "no_roster", "An amendment invites bidders to a round that is open to all.");
}
