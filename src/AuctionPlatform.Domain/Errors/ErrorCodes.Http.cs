namespace AuctionPlatform.Domain;

public static partial class ErrorCodes
{
    /// <summary><c>request_too_slow</c></summary>
    public static ErrorCode RequestTooSlow { get; } =
        new(RefusalKind.TooSlow, "request_too_slow", "The body did not arrive in time. Nothing was stored.");
}
