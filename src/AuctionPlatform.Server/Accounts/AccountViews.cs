namespace AuctionPlatform.Server.Accounts;

internal static class AccountViews
{
    public static AccountView ViewAs(this Account account, string id) =>
        new(id, account.IsErased ? id : account.Name, account.IsSuspended)
        {
            Erased = account.IsErased,
            InvitationExpiresAt = account.InvitationExpiresAt,
            HasEmail = account.HasEmail,
            PublicKey = account.PublicKey,
            Scope = account.Scope,
        };
}
