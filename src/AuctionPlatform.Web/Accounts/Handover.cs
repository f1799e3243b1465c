using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Web.Access;

namespace AuctionPlatform.Web.Accounts;

/// <summary>How an account's holder gets its next key.</summary>
internal enum HandoverKind
{
    /// <summary>The caller is shown the key.</summary>
    Key,

    /// <summary>The caller is shown an invitation.</summary>
    ShownInvitation,

    /// <summary>An invitation is mailed, and the caller is shown nothing.</summary>
    MailedInvitation,
}

/// <summary>A new key or invitation, and what of it is stored, sealed and shown.</summary>
internal sealed class Handover(HandoverKind kind, Role role, string id, byte[] secret)
{
    private readonly string _text =
        kind == HandoverKind.Key ? Keys.Make(role, id, secret) : Keys.MakeInvitation(role, id, secret);

    public string KeyHash => kind == HandoverKind.Key ? Keys.Hash(_text) : Account.NoKey;

    public Invitation? Invitation => kind == HandoverKind.Key ? null : new(Keys.Hash(_text), IsMailed);

    public string? TextToMail => IsMailed ? _text : null;

    private bool IsMailed => kind == HandoverKind.MailedInvitation;

    public static HandoverKind KindOf(bool invite, bool canMail)
    {
        if (!invite)
        {
            return HandoverKind.Key;
        }

        return canMail ? HandoverKind.MailedInvitation : HandoverKind.ShownInvitation;
    }

    public AccountView ShowIn(AccountView view) =>
        view with
        {
            Key = kind == HandoverKind.Key ? _text : null,
            Invitation = kind == HandoverKind.ShownInvitation ? _text : null,
            Mailed = IsMailed,
        };
}
