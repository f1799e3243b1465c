using AuctionPlatform.Domain.Accounts;

namespace AuctionPlatform.Domain;

/// <summary>The error codes that name one role's accounts.</summary>
/// <param name="NotFound">There is no such account.</param>
/// <param name="Exists">The id is taken.</param>
/// <param name="Damaged">The account's stored log was changed.</param>
public sealed record RoleErrorCodes(ErrorCode NotFound, ErrorCode Exists, ErrorCode Damaged);

public static partial class ErrorCodes
{
    /// <summary><c>suspended</c></summary>
    public static ErrorCode Suspended { get; } = new(RefusalKind.Forbidden, "suspended", "The bidder is suspended.");

    /// <summary><c>bidder_not_found</c></summary>
    public static ErrorCode BidderNotFound { get; } =
        new(RefusalKind.NotFound, "bidder_not_found", "There is no such bidder, or it is not you.");

    /// <summary><c>auditor_not_found</c></summary>
    public static ErrorCode AuditorNotFound { get; } =
        new(RefusalKind.NotFound, "auditor_not_found", "There is no such auditor.");

    /// <summary><c>operator_not_found</c></summary>
    public static ErrorCode OperatorNotFound { get; } =
        new(RefusalKind.NotFound, "operator_not_found", "There is no such named operator.");

    /// <summary><c>trustee_not_found</c></summary>
    public static ErrorCode TrusteeNotFound { get; } =
        new(RefusalKind.NotFound, "trustee_not_found", "There is no such trustee.");

    /// <summary><c>invitation_not_found</c></summary>
    public static ErrorCode InvitationNotFound { get; } =
        new(RefusalKind.NotFound, "invitation_not_found", "The invitation is unknown, or was replaced.");

    /// <summary><c>bidder_exists</c></summary>
    public static ErrorCode BidderExists { get; } =
        new(RefusalKind.WrongState, "bidder_exists", "The id belongs to a bidder.");

    /// <summary><c>auditor_exists</c></summary>
    public static ErrorCode AuditorExists { get; } =
        new(RefusalKind.WrongState, "auditor_exists", "The id belongs to an auditor.");

    /// <summary><c>bidder_damaged</c></summary>
    public static ErrorCode BidderDamaged { get; } =
        new(RefusalKind.WrongState, "bidder_damaged", "The bidder's stored log was changed.");

    /// <summary><c>auditor_damaged</c></summary>
    public static ErrorCode AuditorDamaged { get; } =
        new(RefusalKind.WrongState, "auditor_damaged", "The auditor's stored log was changed.");

    /// <summary><c>operator_exists</c></summary>
    public static ErrorCode OperatorExists { get; } =
        new(RefusalKind.WrongState, "operator_exists", "The id belongs to an operator.");

    /// <summary><c>trustee_exists</c></summary>
    public static ErrorCode TrusteeExists { get; } =
        new(RefusalKind.WrongState, "trustee_exists", "The id belongs to a trustee.");

    /// <summary><c>operator_damaged</c></summary>
    public static ErrorCode OperatorDamaged { get; } =
        new(RefusalKind.WrongState, "operator_damaged", "The operator's stored log was changed.");

    /// <summary><c>trustee_damaged</c></summary>
    public static ErrorCode TrusteeDamaged { get; } =
        new(RefusalKind.WrongState, "trustee_damaged", "The trustee's stored log was changed.");

    /// <summary><c>invitation_used</c></summary>
    public static ErrorCode InvitationUsed { get; } =
        new(RefusalKind.WrongState, "invitation_used", "The invitation was redeemed already.");

    /// <summary><c>invitation_expired</c></summary>
    public static ErrorCode InvitationExpired { get; } =
        new(RefusalKind.WrongState, "invitation_expired", "The invitation is more than 7 days old.");

    /// <summary><c>account_erased</c></summary>
    public static ErrorCode AccountErased { get; } =
        new(RefusalKind.WrongState, "account_erased", "The account was erased, and takes no more changes.");

    /// <summary><c>too_many_changes</c></summary>
    public static ErrorCode TooManyChanges { get; } =
        new(
            RefusalKind.AgainstRule,
            "too_many_changes",
            "You have changed your own account as often today as you may."
        );

    /// <summary>The codes for the accounts of a role.</summary>
    public static RoleErrorCodes OfRole(Role role) =>
        role switch
        {
            Role.Operator => new(OperatorNotFound, OperatorExists, OperatorDamaged),
            Role.Bidder => new(BidderNotFound, BidderExists, BidderDamaged),
            Role.Auditor => new(AuditorNotFound, AuditorExists, AuditorDamaged),
            Role.Trustee => new(TrusteeNotFound, TrusteeExists, TrusteeDamaged),
            _ => throw new ArgumentOutOfRangeException(nameof(role)),
        };
}
