using System.Reflection;

namespace AuctionPlatform.Domain;

/// <summary>The catalogue of error codes. Every refusal is made from one of its properties.</summary>
public static partial class ErrorCodes
{
    // Lazy, as the parts of a class are initialised in no fixed order.
    private static readonly Lazy<ErrorCode[]> Declared = new(FindDeclared);

    /// <summary>Every code, by status and then by name.</summary>
    public static IReadOnlyList<ErrorCode> All => Declared.Value;

    /// <summary><c>bad_input</c></summary>
    public static ErrorCode BadInput { get; } =
        new(RefusalKind.BadInput, "bad_input", "A field, parameter or header is wrong.");

    /// <summary><c>missing_key</c></summary>
    public static ErrorCode MissingKey { get; } =
        new(RefusalKind.Unauthenticated, "missing_key", "There is no bearer key.");

    /// <summary><c>invalid_key</c></summary>
    public static ErrorCode InvalidKey { get; } =
        new(RefusalKind.Unauthenticated, "invalid_key", "The key is unknown, replaced or removed.");

    /// <summary><c>wrong_role</c></summary>
    public static ErrorCode WrongRole { get; } =
        new(RefusalKind.Forbidden, "wrong_role", "The key's role may not do this.");

    /// <summary><c>route_not_found</c></summary>
    public static ErrorCode RouteNotFound { get; } =
        new(RefusalKind.NotFound, "route_not_found", "The node has no such path.");

    /// <summary><c>method_not_allowed</c></summary>
    public static ErrorCode MethodNotAllowed { get; } =
        new(RefusalKind.WrongMethod, "method_not_allowed", "The path does not take that method.");

    /// <summary><c>request_too_slow</c></summary>
    public static ErrorCode RequestTooSlow { get; } =
        new(RefusalKind.TooSlow, "request_too_slow", "The body did not arrive in time. Nothing was stored.");

    /// <summary><c>upgrade_pending</c></summary>
    public static ErrorCode UpgradePending { get; } =
        new(
            RefusalKind.WrongState,
            "upgrade_pending",
            "It needs a newer database format, which waits for the last older node to stop."
        );

    /// <summary><c>ledger_damaged</c></summary>
    public static ErrorCode LedgerDamaged { get; } =
        new(RefusalKind.WrongState, "ledger_damaged", "The stored ledger was changed, or lacks a round's ending.");

    /// <summary><c>request_too_large</c></summary>
    public static ErrorCode RequestTooLarge { get; } =
        new(RefusalKind.TooLarge, "request_too_large", "The body is past the limit.");

    /// <summary><c>past_limit</c></summary>
    public static ErrorCode PastLimit { get; } =
        new(RefusalKind.TooLarge, "past_limit", "There are too many goods or bidders.");

    /// <summary><c>idempotency_key_reused</c></summary>
    public static ErrorCode IdempotencyKeyReused { get; } =
        new(RefusalKind.AgainstRule, "idempotency_key_reused", "The Idempotency-Key was used for a different request.");

    /// <summary><c>rate_limited</c></summary>
    public static ErrorCode RateLimited { get; } =
        new(RefusalKind.RateLimited, "rate_limited", "The key is past its rate, or its share of the node.");

    /// <summary><c>internal_error</c></summary>
    public static ErrorCode InternalError { get; } =
        new(RefusalKind.Fault, "internal_error", "A fault in the node. Its log has the cause.");

    /// <summary><c>overloaded</c></summary>
    public static ErrorCode Overloaded { get; } =
        new(RefusalKind.Unavailable, "overloaded", "The node is full. Nothing was stored.");

    /// <summary><c>unavailable</c></summary>
    public static ErrorCode Unavailable { get; } =
        new(
            RefusalKind.Unavailable,
            "unavailable",
            "A silo or the database is busy or away. A write may or may not have taken effect."
        );

    /// <summary><c>not_ready</c></summary>
    public static ErrorCode NotReady { get; } =
        new(
            RefusalKind.Unavailable,
            "not_ready",
            "The node is starting, draining, or cut off from its cluster or database."
        );

    private static ErrorCode[] FindDeclared() =>
        [
            .. typeof(ErrorCodes)
                .GetProperties(BindingFlags.Public | BindingFlags.Static)
                .Where(property => property.PropertyType == typeof(ErrorCode))
                .Select(property => (ErrorCode)property.GetValue(null)!)
                .OrderBy(code => code.Status)
                .ThenBy(code => code.Name, StringComparer.Ordinal),
        ];
}
