using AuctionPlatform.Client;

namespace AuctionPlatform.Server.Accounts;

/// <summary>
/// What is asked of an account. A <c>Secret</c> is the random part of a new key or invitation, and <c>CanMail</c> says
/// whether the node that took the request has a mail server.
/// </summary>
[Alias("account-command")]
public abstract record AccountCommand
{
    /// <summary>The named operator that asks.</summary>
    public string? By { get; init; }

    /// <summary>The hash of the key with which the account itself asks.</summary>
    public string? ByOwnKey { get; init; }

    /// <summary>What the command would record for an account that stands so.</summary>
    internal AccountChange ChangeOf(Role role, string id, Account? account, DateTimeOffset now)
    {
        AccountChange change = this switch
        {
            RegisterAccount command => Register(command, role, now),
            ReplaceKey command => Replace(command, role, id, account, now),
            RedeemInvitation command => new(
                new Redeemed(now, command.InvitationHash, command.KeyHash)
                {
                    PublicKey = account?.PublicKey is null ? command.PublicKey : null,
                }
            ),
            SetEmail command => new(new EmailChanged(now, command.Email is not null), new(command.Email)),
            SuspendAccount => new(new Suspended(now)),
            ResumeAccount => new(new Resumed(now)),
            RemoveAccount => new(new Removed(now)),
            RenameAccount command => new(new Renamed(now, command.Name, Convert.ToBase64String(Keys.RandomSecret()))),
            EraseAccount => new(new Erased(now)),
            _ => throw new InvalidOperationException($"No change follows from {GetType().Name}."),
        };
        return change with { Entry = change.Entry with { By = By, ByOwnKey = ByOwnKey } };
    }

    private static AccountChange Register(RegisterAccount command, Role role, DateTimeOffset now)
    {
        var account = command.Account;
        var kind = Credential.KindOf(account.Invite, command.CanMail && account.Email is not null);
        var credential = new Credential(kind, role, account.Id, command.Secret);
        var registered = new Registered(now, account.Name ?? account.Id, credential.KeyHash)
        {
            Invitation = credential.Invitation,
            HasEmail = account.Email is not null,
            PublicKey = command.PublicKey,
            Scope = account.Scope,
        };
        return new(registered, account.Email is null ? null : new(account.Email, credential.TextToMail), credential);
    }

    private static AccountChange Replace(ReplaceKey command, Role role, string id, Account? account, DateTimeOffset now)
    {
        var kind = Credential.KindOf(command.Invite, command.CanMail && account is { HasEmail: true });
        var credential = new Credential(kind, role, id, command.Secret);
        AccountEntry entry = credential.Invitation is { } invitation
            ? new Invited(now, invitation)
            : new KeyRotated(now, credential.KeyHash);
        return new(entry, credential.TextToMail is { } text ? new(Invitation: text) : null, credential);
    }
}

[Alias("register-account")]
public sealed record RegisterAccount(NewAccount Account, byte[] Secret, bool CanMail, string? PublicKey = null)
    : AccountCommand;

[Alias("replace-key")]
public sealed record ReplaceKey(bool Invite, byte[] Secret, bool CanMail) : AccountCommand
{
    internal static Refusal AlreadyReplaced { get; } =
        new(RefusalKind.WrongState, "key_replaced", "The key or invitation was replaced after that form was loaded.");

    /// <summary>When the form that asks was loaded. One that is sent twice must not end the key that it gave.</summary>
    public DateTimeOffset? ShownAt { get; init; }

    internal static bool GivesCredential(AccountEntry entry) =>
        entry is Registered or KeyRotated or Invited or Redeemed;

    internal bool IsOutdatedBy(IEnumerable<AccountEntry> history) =>
        history.LastOrDefault(GivesCredential)?.At >= ShownAt;
}

[Alias("redeem-invitation")]
public sealed record RedeemInvitation(string InvitationHash, string KeyHash, string? PublicKey = null) : AccountCommand;

[Alias("set-email")]
public sealed record SetEmail(string? Email = null) : AccountCommand;

[Alias("suspend-account")]
public sealed record SuspendAccount : AccountCommand;

[Alias("resume-account")]
public sealed record ResumeAccount : AccountCommand;

[Alias("remove-account")]
public sealed record RemoveAccount : AccountCommand;

[Alias("rename-account")]
public sealed record RenameAccount(string Name) : AccountCommand;

[Alias("erase-account")]
public sealed record EraseAccount : AccountCommand;

/// <summary>An entry, its sealed part, and the key or invitation that it gives.</summary>
internal sealed record AccountChange(AccountEntry Entry, AccountSecrets? Secrets = null, Credential? Credential = null)
{
    /// <summary>The reply to the command, once the entry is stored.</summary>
    public AccountView Reply(string id, Account account) =>
        Credential?.ShowIn(account.ViewAs(id)) ?? account.ViewAs(id);
}
