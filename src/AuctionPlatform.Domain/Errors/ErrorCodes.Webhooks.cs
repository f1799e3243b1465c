namespace AuctionPlatform.Domain;

public static partial class ErrorCodes
{
    /// <summary><c>webhook_not_found</c></summary>
    public static ErrorCode WebhookNotFound { get; } =
        new(RefusalKind.NotFound, "webhook_not_found", "There is no such webhook.");

    /// <summary><c>webhooks_damaged</c></summary>
    public static ErrorCode WebhooksDamaged { get; } =
        new(RefusalKind.WrongState, "webhooks_damaged", "The stored log of the webhooks was changed.");

    /// <summary><c>internal_destination</c></summary>
    public static ErrorCode InternalDestination { get; } =
        new(
            RefusalKind.AgainstRule,
            "internal_destination",
            "The URL is internal, and the operator has not allowed its network."
        );

    /// <summary><c>too_many_webhooks</c></summary>
    public static ErrorCode TooManyWebhooks { get; } =
        new(RefusalKind.AgainstRule, "too_many_webhooks", "There are as many webhooks as there may be.");
}
