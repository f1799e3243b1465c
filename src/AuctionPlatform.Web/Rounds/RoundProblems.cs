namespace AuctionPlatform.Web.Rounds;

/// <summary>The problems that several routes of a round have in common.</summary>
internal static class RoundProblems
{
    public static ErrorCode[] OfRound { get; } =
    [ErrorCodes.RoundNotFound, ErrorCodes.RoundPruned, ErrorCodes.RoundDamaged];

    public static ErrorCode[] OfOutcome { get; } = [ErrorCodes.RoundNotSettled, ErrorCodes.RoundCancelled, .. OfRound];

    /// <summary>Of a bid or a withdrawal.</summary>
    public static ErrorCode[] OfTurn { get; } =
    [
        ErrorCodes.RoundNotOpen,
        ErrorCodes.RoundClosed,
        ErrorCodes.RoundCancelled,
        ErrorCodes.TooManyBids,
        ErrorCodes.IdempotencyKeyReused,
        .. OfRound,
    ];
}
