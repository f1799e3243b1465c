namespace AuctionPlatform.Domain;

public static partial class ErrorCodes
{
    /// <summary><c>no_trustees</c></summary>
    public static ErrorCode NoTrustees { get; } =
        new(RefusalKind.WrongState, "no_trustees", "The round has no trustees.");

    /// <summary><c>awaiting_trustees</c></summary>
    public static ErrorCode AwaitingTrustees { get; } =
        new(RefusalKind.WrongState, "awaiting_trustees", "The round's trustees have yet to approve it, or to open it.");

    /// <summary><c>not_due</c></summary>
    public static ErrorCode NotDue { get; } =
        new(RefusalKind.WrongState, "not_due", "The round does not need this from a trustee now.");

    /// <summary><c>needs_sealing</c></summary>
    public static ErrorCode NeedsSealing { get; } =
        new(RefusalKind.AgainstRule, "needs_sealing", "The round has trustees, so it takes envelopes and no amounts.");

    /// <summary><c>unknown_trustee</c></summary>
    public static ErrorCode UnknownTrustee { get; } =
        new(RefusalKind.AgainstRule, "unknown_trustee", "The terms name a trustee that is not registered.");

    /// <summary><c>bad_answer</c></summary>
    public static ErrorCode BadAnswer { get; } =
        new(RefusalKind.AgainstRule, "bad_answer", "A trustee's signature or share does not verify.");
}
