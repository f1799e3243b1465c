namespace AuctionPlatform.Server.Accounts;

/// <summary>How an account's holder gets its next key.</summary>
internal enum CredentialKind
{
    /// <summary>The caller is shown the key.</summary>
    Key,

    /// <summary>The caller is shown an invitation.</summary>
    ShownInvitation,

    /// <summary>An invitation is mailed, and the caller is shown nothing.</summary>
    MailedInvitation,
}

/// <summary>A new key or invitation, and what of it is stored, sealed and shown.</summary>
internal sealed class Credential(CredentialKind kind, Role role, string id, byte[] secret)
{
    private readonly string _text =
        kind == CredentialKind.Key ? Keys.Make(role, id, secret) : Keys.MakeInvitation(role, id, secret);

    public string KeyHash => kind == CredentialKind.Key ? Keys.Hash(_text) : Account.NoKey;

    public Invitation? Invitation => kind == CredentialKind.Key ? null : new(Keys.Hash(_text), IsMailed);

    public string? TextToMail => IsMailed ? _text : null;

    private bool IsMailed => kind == CredentialKind.MailedInvitation;

    public static CredentialKind KindOf(bool invite, bool canMail)
    {
        if (!invite)
        {
            return CredentialKind.Key;
        }

        return canMail ? CredentialKind.MailedInvitation : CredentialKind.ShownInvitation;
    }

    public AccountView ShowIn(AccountView view) =>
        view with
        {
            Key = kind == CredentialKind.Key ? _text : null,
            Invitation = kind == CredentialKind.ShownInvitation ? _text : null,
            Mailed = IsMailed,
        };
}
