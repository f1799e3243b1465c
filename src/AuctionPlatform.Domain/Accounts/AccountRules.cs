using System.Globalization;

namespace AuctionPlatform.Domain.Accounts;

/// <summary>Which changes an account takes, given all that has happened to it.</summary>
public static class AccountRules
{
    /// <summary>
    /// How often in a day a bidder may replace its own key or address. Each stays in its log for good.
    /// </summary>
    public const int OwnChangesPerDay = 100;

    /// <summary>The refusal for a request that needs a key and has none.</summary>
    internal static Refusal MissingKey { get; } =
        ErrorCodes.MissingKey.Refuse("Send a key in the header 'Authorization: Bearer KEY'.");

    /// <summary>The refusal for a key that is not, or is no longer, an account's.</summary>
    public static Refusal InvalidKey { get; } =
        ErrorCodes.InvalidKey.Refuse("The key is not valid. It may have been replaced or removed.");

    /// <summary>The refusal for a text that is not an account's latest invitation.</summary>
    public static Refusal UnknownInvitation { get; } =
        ErrorCodes.InvitationNotFound.Refuse(
            "There is no such invitation. It may have been cut short when it was copied, or replaced by a newer one."
        );

    /// <summary>Whether the account is already as the change would leave it, so that nothing need be stored.</summary>
    public static bool IsRepeat(Account account, AccountEntry change)
    {
        // The address is sealed, so the fold cannot tell one from another.
        if (change is EmailChanged { HasEmail: true })
        {
            return false;
        }

        if (account.IsErased)
        {
            return change is Erased;
        }

        var after = Account.Evolve(account, change);
        return after is not null && after with { InvitationExpiresAt = account.InvitationExpiresAt } == account;
    }

    /// <summary>Why a change cannot follow this history, or null if it can.</summary>
    public static Refusal? Refuse(IReadOnlyList<AccountEntry> history, AccountEntry change, Role role, string id)
    {
        if (change is Redeemed redeemed)
        {
            return RefuseInvitation(history, redeemed.InvitationHash, redeemed.At);
        }

        // A removed account's entries still hold its name and address.
        if (change is Erased && history.Count > 0)
        {
            return null;
        }

        if (change is Registered && history.OfType<Erased>().Any())
        {
            return ErrorCodes
                .OfRole(role)
                .Exists.Refuse($"The {Account.Noun(role)} '{id}' was erased, and its id is not given again.");
        }

        if (Account.Refuse(Fold(history), change, role, id) is { } refusal)
        {
            return refusal;
        }

        if (change is Registered again && history.OfType<Registered>().Any(earlier => HaveOneSecret(earlier, again)))
        {
            return ErrorCodes.IdempotencyKeyReused.Refuse(
                "This Idempotency-Key made an account that was since removed, and would bring its key back."
            );
        }

        return change.ByOwnKey is null ? null : RefuseTooManyOwnChanges(history, change.At);
    }

    /// <summary>Why the invitation of this hash cannot be redeemed now, or null if it can.</summary>
    public static Refusal? RefuseInvitation(IReadOnlyList<AccountEntry> history, string hash, DateTimeOffset now)
    {
        if (history.OfType<Redeemed>().FirstOrDefault(entry => entry.InvitationHash == hash) is { } use)
        {
            return ErrorCodes.InvitationUsed.Refuse(
                $"This invitation was redeemed at {Minute(use.At)}, and works only once. If that was not you, "
                    + "someone else got a key to this account: tell the operator and an auditor."
            );
        }

        return RefuseInvitation(Fold(history), hash, now);
    }

    /// <summary>The refusal for the key of a suspended account.</summary>
    public static Refusal IsSuspended(string id) => ErrorCodes.Suspended.Refuse($"Bidder '{id}' is suspended.");

    internal static Refusal? RefuseInvitation(Account? account, string hash, DateTimeOffset now)
    {
        if (account?.InvitationExpiresAt is not { } expiry || account.Invitation?.Hash != hash)
        {
            return UnknownInvitation;
        }

        return now < expiry
            ? null
            : ErrorCodes.InvitationExpired.Refuse(
                $"This invitation expired at {Minute(expiry)}. Ask the operator for a new one."
            );
    }

    /// <summary>A node trusts a key for a moment after it is replaced. It must not win the account back then.</summary>
    internal static Refusal? RefuseOwnKey(Account account, string? keyHash, string id)
    {
        if (keyHash is null)
        {
            return null;
        }

        if (keyHash != account.KeyHash)
        {
            return InvalidKey;
        }

        return account.IsSuspended ? IsSuspended(id) : null;
    }

    private static Refusal? RefuseTooManyOwnChanges(IReadOnlyList<AccountEntry> history, DateTimeOffset now)
    {
        var recent = history.Count(entry => entry.ByOwnKey is not null && now - entry.At < TimeSpan.FromDays(1));
        return recent < OwnChangesPerDay
            ? null
            : ErrorCodes.TooManyChanges.Refuse(
                $"You have changed your key or address {OwnChangesPerDay} times in a day. Wait, or ask the operator."
            );
    }

    private static Account? Fold(IReadOnlyList<AccountEntry> history) =>
        history.Aggregate((Account?)null, Account.Evolve);

    private static bool HaveOneSecret(Registered left, Registered right) =>
        left.KeyHash == right.KeyHash && left.Invitation == right.Invitation;

    private static string Minute(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture);
}
