namespace AuctionPlatform.Domain;

public static partial class ErrorCodes
{
    /// <summary><c>ledger_damaged</c></summary>
    public static ErrorCode LedgerDamaged { get; } =
        new(RefusalKind.WrongState, "ledger_damaged", "The stored ledger was changed, or lacks a round's ending.");
}
