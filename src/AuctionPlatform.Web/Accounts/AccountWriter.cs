using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Grains;
using AuctionPlatform.Grains.Accounts;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Web.Access;

namespace AuctionPlatform.Web.Accounts;

/// <summary>The one way from a service to an account's grain. It decides who may change which account.</summary>
internal sealed class AccountWriter(IGrainFactory grains, Authenticator authenticator, DatabaseFormat format)
{
    private static readonly Refusal OnlyRoot = ErrorCodes.WrongRole.Refuse(
        $"Only the operator called '{Account.RootOperator}', whose key is AUCTION_OPERATOR_KEY, manages operators."
    );

    private static readonly Refusal OnlyOwn = ErrorCodes.WrongRole.Refuse(
        "This needs the key of the operator role. A bidder may only replace its own key and address."
    );

    public static AccountView View(string id, Account account) =>
        new(id, account.Name, account.IsSuspended)
        {
            InvitationExpiresAt = account.InvitationExpiresAt,
            HasEmail = account.HasEmail,
            PublicKey = account.PublicKey,
        };

    /// <summary>Why the caller may not change this account, or null if it may.</summary>
    public static Refusal? RefuseCaller(Caller caller, Role role, string id)
    {
        if (caller.Role != Role.Operator)
        {
            return role == Role.Bidder && caller.Is(role, id) ? null : OnlyOwn;
        }

        return role == Role.Operator && !caller.IsRoot ? OnlyRoot : null;
    }

    public async Task<Result<Account>> FindAsync(Role role, string id) =>
        Ids.IsValid(id) ? await Grain(role, id).FindAsync() : Account.Unknown(role, id);

    public async Task<Result<AccountFile>> ReadAsync(Role role, string id)
    {
        if (!Ids.IsValid(id))
        {
            return Account.Unknown(role, id);
        }

        // A silo of release 1.0.0 lacks the call, and until it has gone no account has more to tell.
        return format.IsCurrent
            ? await Grain(role, id).ReadAsync()
            : (await Grain(role, id).FindAsync()).Map(account => new AccountFile(account, null, []));
    }

    /// <summary>Records a change in the caller's name.</summary>
    public async Task<Result<AccountView>> ChangeAsync(
        Caller caller,
        Role role,
        string id,
        AccountEntry change,
        AccountSecrets? secrets = null
    )
    {
        if (RefuseCaller(caller, role, id) is { } refusal)
        {
            return refusal;
        }

        var signed = change with { By = caller.By, ByOwnKey = caller.Role == Role.Operator ? null : caller.KeyHash };
        return await RecordAsync(role, id, signed, secrets);
    }

    /// <summary>Records a redemption, for which the invitation is all the authority there is.</summary>
    public Task<Result<AccountView>> RedeemAsync(Role role, string id, Redeemed redeemed) =>
        RecordAsync(role, id, redeemed, secrets: null);

    private static bool IsKnownToFirstRelease(Role role, AccountEntry change)
    {
        var isOldRole = role is Role.Bidder or Role.Auditor;
        var isByRoot = change is { By: null, ByOwnKey: null };
        var isPlainRegistration = change is Registered { Invitation: null, HasEmail: false, PublicKey: null };
        var isOldChange = isPlainRegistration || change is KeyRotated or Suspended or Resumed or Removed;
        return isOldRole && isByRoot && isOldChange;
    }

    private async Task<Result<AccountView>> RecordAsync(
        Role role,
        string id,
        AccountEntry change,
        AccountSecrets? secrets
    )
    {
        if (!Ids.IsValid(id))
        {
            return Account.Unknown(role, id);
        }

        if (!IsKnownToFirstRelease(role, change) && format.RefuseUntilCurrent("This change to an account") is { } wait)
        {
            return wait;
        }

        var changed = await Grain(role, id).ChangeAsync(change, secrets);
        if (changed.Refusal?.Kind is null or RefusalKind.Unavailable)
        {
            authenticator.Forget(role, id);
        }

        return changed.Map(account => View(id, account));
    }

    private IAccountGrain Grain(Role role, string id) => grains.Account(Streams.OfAccount(role, id));
}
