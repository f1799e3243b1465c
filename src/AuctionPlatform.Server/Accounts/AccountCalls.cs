namespace AuctionPlatform.Server.Accounts;

/// <summary>The one way from a service to an account's grain. It decides who may change which account.</summary>
internal sealed class AccountCalls(
    IGrainFactory grains,
    Authenticator authenticator,
    DatabaseFormat format,
    Clock clock
)
{
    private static readonly Refusal OnlyRoot = ErrorCodes.WrongRole.Refuse(
        $"Only the operator called '{Account.RootOperator}', whose key is AUCTION_OPERATOR_KEY, manages operators."
    );

    private static readonly Refusal OnlyOwn = ErrorCodes.WrongRole.Refuse(
        "This needs the key of the operator role. Anyone else may only replace its own key, and a bidder its address."
    );

    /// <summary>Why the caller may not change this account, or null if it may.</summary>
    public static Refusal? RefuseCaller(Caller caller, Role role, string id)
    {
        if (caller.Role != Role.Operator)
        {
            return role == Role.Bidder && caller.Is(role, id) ? null : OnlyOwn;
        }

        return role == Role.Operator && !caller.IsRoot ? OnlyRoot : null;
    }

    /// <summary>The same for a new key, which named staff too may give themselves.</summary>
    public static Refusal? RefuseKeyChange(Caller caller, Role role, string id) =>
        IsOwnAccount(caller, role, id) ? null : RefuseCaller(caller, role, id);

    public async Task<Result<Account>> FindAsync(Role role, string id) =>
        Ids.IsValid(id) ? await Grain(role, id).FindAsync() : Account.Unknown(role, id);

    public async Task<Result<AccountFile>> ReadAsync(Role role, string id)
    {
        if (!Ids.IsValid(id))
        {
            return Account.Unknown(role, id);
        }

        // A silo of release 1.0.0 lacks the call, and until it has gone no account has more to tell.
        return format.IsAtLeast(2)
            ? await Grain(role, id).ReadAsync()
            : (await Grain(role, id).FindAsync()).Map(account => new AccountFile(account, null, []));
    }

    /// <summary>Sends a command in the caller's name.</summary>
    public async Task<Result<AccountView>> SendAsync(Caller caller, Role role, string id, AccountCommand command)
    {
        var refusal = command is ReplaceKey ? RefuseKeyChange(caller, role, id) : RefuseCaller(caller, role, id);
        if (refusal is not null)
        {
            return refusal;
        }

        var signed = IsOwnAccount(caller, role, id)
            ? command with
            {
                ByOwnKey = caller.RequiredKey.Hash,
            }
            : command with
            {
                By = caller.By,
            };
        return await SendAsync(role, id, signed);
    }

    /// <summary>Sends a command that carries all its authority, as the redemption of an invitation does.</summary>
    public async Task<Result<AccountView>> SendAsync(Role role, string id, AccountCommand command)
    {
        if (!Ids.IsValid(id))
        {
            return Account.Unknown(role, id);
        }

        if (command is RegisterAccount { Account.Scope: not null } && RefuseScope(role) is { } noScope)
        {
            return noScope;
        }

        var changed = format.IsAtLeast(3)
            ? await Grain(role, id).RunAsync(command)
            : await SendToOlderSiloAsync(role, id, command);
        if (changed.Refusal?.Kind is null or RefusalKind.Unavailable)
        {
            authenticator.Forget(role, id);
        }

        return changed;
    }

    private static bool IsOwnAccount(Caller caller, Role role, string id) =>
        caller.Is(role, id) && caller is { Key: not null, IsRoot: false, Role: not Role.Trustee };

    private static bool IsKnownToFirstRelease(Role role, AccountEntry change)
    {
        var isOldRole = role is Role.Bidder or Role.Auditor;
        var isByRoot = change is { By: null, ByOwnKey: null };
        var isPlainRegistration = change is Registered { Invitation: null, HasEmail: false, PublicKey: null };
        var isOldChange = isPlainRegistration || change is KeyRotated or Suspended or Resumed or Removed;
        return isOldRole && isByRoot && isOldChange;
    }

    // An older node would take such a key for one that may do everything.
    private Refusal? RefuseScope(Role role) =>
        role == Role.Operator
            ? format.RefuseBelow(3, "A key with a scope")
            : Refusal.BadInput("Only an operator's key has a scope.");

    // Such a silo takes no command, only the entry that follows from it.
    private async Task<Result<AccountView>> SendToOlderSiloAsync(Role role, string id, AccountCommand command)
    {
        var found = await Grain(role, id).FindAsync();
        if (found.Refusal?.Kind == RefusalKind.Unavailable)
        {
            return found.Refusal;
        }

        var change = command.ChangeOf(role, id, found.Value, clock.Now);
        if (
            !IsKnownToFirstRelease(role, change.Entry) && format.RefuseBelow(2, "This change to an account") is { } wait
        )
        {
            return wait;
        }

        var changed = await Grain(role, id).ChangeAsync(change.Entry, change.Secrets);
        return changed.Map(account => change.Reply(id, account));
    }

    private IAccountGrain Grain(Role role, string id) => grains.Account(Streams.OfAccount(role, id));
}
