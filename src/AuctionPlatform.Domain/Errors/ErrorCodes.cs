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

    /// <summary><c>suspended</c></summary>
    public static ErrorCode Suspended { get; } = new(RefusalKind.Forbidden, "suspended", "The bidder is suspended.");

    /// <summary><c>round_not_found</c></summary>
    public static ErrorCode RoundNotFound { get; } =
        new(RefusalKind.NotFound, "round_not_found", "There is no such round, or its roster leaves you out.");

    /// <summary><c>bid_not_found</c></summary>
    public static ErrorCode BidNotFound { get; } =
        new(RefusalKind.NotFound, "bid_not_found", "You have no standing bid in the round.");

    /// <summary><c>bidder_not_found</c></summary>
    public static ErrorCode BidderNotFound { get; } =
        new(RefusalKind.NotFound, "bidder_not_found", "There is no such bidder, or it is not you.");

    /// <summary><c>auditor_not_found</c></summary>
    public static ErrorCode AuditorNotFound { get; } =
        new(RefusalKind.NotFound, "auditor_not_found", "There is no such auditor.");

    /// <summary><c>webhook_not_found</c></summary>
    public static ErrorCode WebhookNotFound { get; } =
        new(RefusalKind.NotFound, "webhook_not_found", "There is no such webhook.");

    /// <summary><c>route_not_found</c></summary>
    public static ErrorCode RouteNotFound { get; } =
        new(RefusalKind.NotFound, "route_not_found", "The node has no such path.");

    /// <summary><c>method_not_allowed</c></summary>
    public static ErrorCode MethodNotAllowed { get; } =
        new(RefusalKind.WrongMethod, "method_not_allowed", "The path does not take that method.");

    /// <summary><c>round_exists</c></summary>
    public static ErrorCode RoundExists { get; } =
        new(RefusalKind.WrongState, "round_exists", "The id belongs to a round with other terms or bids.");

    /// <summary><c>bidder_exists</c></summary>
    public static ErrorCode BidderExists { get; } =
        new(RefusalKind.WrongState, "bidder_exists", "The id belongs to a bidder.");

    /// <summary><c>auditor_exists</c></summary>
    public static ErrorCode AuditorExists { get; } =
        new(RefusalKind.WrongState, "auditor_exists", "The id belongs to an auditor.");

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

    /// <summary><c>bidder_damaged</c></summary>
    public static ErrorCode BidderDamaged { get; } =
        new(RefusalKind.WrongState, "bidder_damaged", "The bidder's stored log was changed.");

    /// <summary><c>auditor_damaged</c></summary>
    public static ErrorCode AuditorDamaged { get; } =
        new(RefusalKind.WrongState, "auditor_damaged", "The auditor's stored log was changed.");

    /// <summary><c>webhooks_damaged</c></summary>
    public static ErrorCode WebhooksDamaged { get; } =
        new(RefusalKind.WrongState, "webhooks_damaged", "The stored log of the webhooks was changed.");

    /// <summary><c>upgrade_pending</c></summary>
    public static ErrorCode UpgradePending { get; } =
        new(
            RefusalKind.WrongState,
            "upgrade_pending",
            "It needs a newer database format, which waits for the last older node to stop."
        );

    /// <summary><c>request_too_large</c></summary>
    public static ErrorCode RequestTooLarge { get; } =
        new(RefusalKind.TooLarge, "request_too_large", "The body is past the limit.");

    /// <summary><c>past_limit</c></summary>
    public static ErrorCode PastLimit { get; } =
        new(RefusalKind.TooLarge, "past_limit", "There are too many goods or bidders.");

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

    /// <summary><c>idempotency_key_reused</c></summary>
    public static ErrorCode IdempotencyKeyReused { get; } =
        new(RefusalKind.AgainstRule, "idempotency_key_reused", "The Idempotency-Key was used for a different request.");

    /// <summary><c>needs_weights</c></summary>
    public static ErrorCode NeedsWeights { get; } =
        new(
            RefusalKind.AgainstRule,
            "needs_weights",
            "Under nash-personal, the roster lacks the weights of that many bidders."
        );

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

    /// <summary>The code of this name, which must be in the catalogue.</summary>
    public static ErrorCode Named(string name) =>
        All.FirstOrDefault(code => code.Name == name)
        ?? throw new ArgumentException($"The catalogue has no error code '{name}'.", nameof(name));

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
