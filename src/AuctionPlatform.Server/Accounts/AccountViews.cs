namespace AuctionPlatform.Server.Accounts;

internal static class AccountViews
{
    public static AccountView ViewAs(this Account account, string id) =>
        new(id, account.Name, account.IsSuspended)
        {
            InvitationExpiresAt = account.InvitationExpiresAt,
            HasEmail = account.HasEmail,
            PublicKey = account.PublicKey,
        };
}
