namespace AuctionPlatform.Domain.Accounts;

/// <summary>An account's entries as its holder and an auditor are told of them.</summary>
public static class AccountActivity
{
    private const int RoundsNamed = 5;

    /// <summary>The item for an entry of this account.</summary>
    public static ActivityItem Of(Role role, string id, AccountEntry entry)
    {
        var isOwn = entry is Redeemed || entry.ByOwnKey is not null;
        var by = isOwn ? id : entry.By ?? Account.RootOperator;
        return new(entry.At, by, ActivityActions.Of(role, entry), id)
        {
            ByRole = isOwn ? role : Role.Operator,
            Detail = DetailOf(entry),
        };
    }

    /// <summary>The item of a replaced key, with the rounds in which the bidder had a standing bid then.</summary>
    public static ActivityItem WithStandingBids(this ActivityItem item, IReadOnlyList<string> rounds)
    {
        var named = string.Join(", ", rounds.Take(RoundsNamed));
        var others = rounds.Count > RoundsNamed ? $" and {rounds.Count - RoundsNamed} more" : "";
        var what = $"The key of {item.Subject} was replaced while it had a standing bid in {named}{others}.";
        var meaning =
            item.ByRole == Role.Operator
                ? "Whoever holds the new key cannot read such a bid early, but can change or withdraw it."
                : "The new key cannot read such a bid early, but can change or withdraw it.";
        return item with { StandingBids = rounds, Warning = $"{what} {meaning}" };
    }

    private static string? DetailOf(AccountEntry entry) =>
        entry switch
        {
            Registered { Invitation: { } invitation } => DetailOf(invitation),
            Invited invited => DetailOf(invited.Invitation),
            KeyRotated { ByOwnKey: not null } => "The new key was shown only to whoever held the old one.",
            Registered or KeyRotated => "The key was shown to the operator.",
            Redeemed => "The key was shown only to whoever held the invitation.",
            EmailChanged { HasEmail: false } => "The address was removed.",
            _ => null,
        };

    private static string DetailOf(Invitation invitation) =>
        invitation.Mailed
            ? "An invitation was queued for mail to the account's address, and shown to nobody."
            : "An invitation was shown to the operator, to pass on.";
}
