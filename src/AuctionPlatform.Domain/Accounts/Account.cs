namespace AuctionPlatform.Domain.Accounts;

/// <summary>A bidder, auditor, named operator or trustee: the fold of its entries.</summary>
public sealed record Account(string Name, string KeyHash, bool IsSuspended = false)
{
    /// <summary>The id of the operator whose key is in the node's settings. It has no entries.</summary>
    public const string RootOperator = "operator";

    /// <summary>The <see cref="KeyHash"/> of an account that waits for its invitation to be redeemed.</summary>
    public const string NoKey = "";

    /// <summary>All that is left of an account that was erased.</summary>
    internal static Account AfterErasure { get; } = new("", NoKey) { IsErased = true };

    /// <summary>When the key became the account's, or null if it never had another.</summary>
    public DateTimeOffset? KeySince { get; init; }

    /// <summary>
    /// Whether the key came by invitation or by its holder's own request, and so was shown to no operator.
    /// </summary>
    public bool IsKeyPrivate { get; init; }

    /// <summary>The invitation that waits to be redeemed.</summary>
    public Invitation? Invitation { get; init; }

    /// <summary>When that invitation stops working.</summary>
    public DateTimeOffset? InvitationExpiresAt { get; init; }

    /// <summary>Whether it has an address for notices.</summary>
    public bool HasEmail { get; init; }

    /// <summary>Whether its name and address were erased. It then has no key, and never gets one.</summary>
    public bool IsErased { get; init; }

    /// <summary>A trustee's public key.</summary>
    public string? PublicKey { get; init; }

    /// <summary>What an operator's key is held to, if anything.</summary>
    public KeyScope? Scope { get; init; }

    /// <summary>The account after an entry. Null stands for one that does not exist.</summary>
    public static Account? Evolve(Account? account, AccountEntry entry) =>
        (account, entry) switch
        {
            (_, Registered registered) => Start(registered),
            (not null, KeyRotated rotated) => account.WithKey(rotated.KeyHash, entry),
            (not null, Invited invited) => account.WithKey(NoKey, entry).WithInvitation(invited.Invitation, entry.At),
            (not null, Redeemed redeemed) => account.WithKey(redeemed.KeyHash, entry) with
            {
                PublicKey = account.PublicKey ?? redeemed.PublicKey,
            },
            (not null, EmailChanged changed) => account with { HasEmail = changed.HasEmail },
            (not null, Suspended) => account with { IsSuspended = true },
            (not null, Resumed) => account with { IsSuspended = false },
            (not null, Renamed renamed) => account with { Name = renamed.Name },
            (not null, Erased) => AfterErasure,
            _ => null,
        };

    /// <summary>Why a change cannot be made to the account, or null if it can.</summary>
    public static Refusal? Refuse(Account? account, AccountEntry change, Role role, string id)
    {
        if (change is Redeemed redeemed)
        {
            return AccountRules.RefuseInvitation(account, redeemed.InvitationHash, redeemed.At);
        }

        if (account is null)
        {
            return change is Registered ? null : Unknown(role, id);
        }

        if (change is Registered)
        {
            return ErrorCodes.OfRole(role).Exists.Refuse($"The {Noun(role)} '{id}' already exists.");
        }

        if (account.IsErased && change is not (Erased or Removed))
        {
            return ErrorCodes.AccountErased.Refuse($"The {Noun(role)} '{id}' was erased, and takes no more changes.");
        }

        return AccountRules.RefuseOwnKey(account, change.ByOwnKey, id);
    }

    /// <summary>The refusal for an account that does not exist, or that the caller may not see.</summary>
    public static Refusal Unknown(Role role, string id) =>
        ErrorCodes.OfRole(role).NotFound.Refuse($"There is no {Noun(role)} '{id}'.");

    /// <summary>A role's name in sentences, keys and stream names.</summary>
    public static string Noun(Role role) =>
        role switch
        {
            Role.Operator => "operator",
            Role.Bidder => "bidder",
            Role.Auditor => "auditor",
            Role.Trustee => "trustee",
            _ => throw new ArgumentOutOfRangeException(nameof(role)),
        };

    /// <summary>The role of this <see cref="Noun"/>, or null if there is none.</summary>
    public static Role? RoleNamed(ReadOnlySpan<char> noun) =>
        noun switch
        {
            "operator" => Role.Operator,
            "bidder" => Role.Bidder,
            "auditor" => Role.Auditor,
            "trustee" => Role.Trustee,
            _ => null,
        };

    private static Account Start(Registered entry)
    {
        var account = new Account(entry.Name, entry.KeyHash)
        {
            HasEmail = entry.HasEmail,
            PublicKey = entry.PublicKey,
            Scope = entry.Scope,
        };
        return entry.Invitation is null ? account : account.WithInvitation(entry.Invitation, entry.At);
    }

    private Account WithKey(string keyHash, AccountEntry entry)
    {
        var hasHadKey = KeyHash != NoKey || KeySince is not null;
        return this with
        {
            KeyHash = keyHash,
            KeySince = hasHadKey ? entry.At : null,
            IsKeyPrivate = entry is Redeemed || entry.ByOwnKey is not null,
            Invitation = null,
            InvitationExpiresAt = null,
        };
    }

    private Account WithInvitation(Invitation invitation, DateTimeOffset at) =>
        this with
        {
            Invitation = invitation,
            InvitationExpiresAt = at + Invitation.Lifetime,
        };
}
