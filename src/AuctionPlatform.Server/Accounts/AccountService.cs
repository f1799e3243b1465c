using AuctionPlatform.Client;
using AuctionPlatform.EventStore.ReadModels;

namespace AuctionPlatform.Server.Accounts;

/// <summary>
/// Accounts of every role, for the API and the console alike. Each route checks the caller's role first.
/// </summary>
internal sealed class AccountService(
    AccountCalls calls,
    AccountQueries queries,
    ReadModelProgress progress,
    NodeSettings settings
)
{
    private const int UnguessableCharacters = 16;

    private static readonly Refusal RootExists = ErrorCodes.OperatorExists.Refuse(
        $"'{Account.RootOperator}' is the id of the operator whose key is AUCTION_OPERATOR_KEY. Choose another."
    );

    private bool CanMail => settings.Mail is not null;

    public async Task<Result<AccountView>> RegisterAsync(
        Role role,
        NewAccount account,
        string? idempotencyKey,
        Caller caller,
        string? publicKey = null
    )
    {
        if (AccountCalls.RefuseCaller(caller, role, account.Id) is { } refusal)
        {
            return refusal;
        }

        AccountChecks.Check(role, account.Id, account.Name, account.Email);
        if (role == Role.Operator && account.Id.Equals(Account.RootOperator, StringComparison.OrdinalIgnoreCase))
        {
            return RootExists;
        }

        var kind = Credential.KindOf(account.Invite, canMail: CanMail && account.Email is not null);
        var secret = SecretOf(role, account, kind, caller, idempotencyKey);
        return await calls.SendAsync(
            caller,
            role,
            account.Id,
            new RegisterAccount(account, secret, CanMail, publicKey)
        );
    }

    public Task<Result<AccountView>> SuspendAsync(Caller caller, string bidder) =>
        calls.SendAsync(caller, Role.Bidder, bidder, new SuspendAccount());

    public Task<Result<AccountView>> ResumeAsync(Caller caller, string bidder) =>
        calls.SendAsync(caller, Role.Bidder, bidder, new ResumeAccount());

    public Task<Result<AccountView>> RemoveAsync(Caller caller, Role role, string id) =>
        calls.SendAsync(caller, role, id, new RemoveAccount());

    /// <summary>
    /// An invitation that went to the old address ends with the change, and a new one takes its place. If that second
    /// step fails, a repeat makes it.
    /// </summary>
    public async Task<Result<AccountView>> SetEmailAsync(Caller caller, Role role, string id, string? email)
    {
        if (email is not null)
        {
            Emails.Check(email, "The email");
        }

        var changed = await calls.SendAsync(caller, role, id, new SetEmail(email));
        if (changed.Value?.InvitationExpiresAt is null)
        {
            return changed;
        }

        var file = await calls.ReadAsync(role, id);
        if (file.Refused)
        {
            return file.Refusal;
        }

        return file.Value.HasStrayInvitation
            ? await calls.SendAsync(caller, role, id, new ReplaceKey(Invite: true, Keys.RandomSecret(), CanMail))
            : changed;
    }

    /// <summary>One account with its address, for staff and for the account itself.</summary>
    public async Task<Result<AccountView>> ReadAsync(Caller caller, Role role, string id)
    {
        if (!caller.IsStaff && !caller.Is(role, id))
        {
            return Account.Unknown(role, id);
        }

        var file = await calls.ReadAsync(role, id);
        return file.Map(found => found.Account.ViewAs(id) with { Email = found.Email });
    }

    public async Task<Page<AccountView>> ListAsync(Role role, string? after, int limit, string? search = null)
    {
        var isCurrent = await progress.CatchUpAsync();
        return await queries.ListAsync(role, after, limit, search) with { Stale = !isCurrent };
    }

    /// <summary>
    /// A repeat after a lost reply must give the same key or invitation, though only its hash is stored. So the secret
    /// follows from the request. A repeat that differs, such as one that leaves out the address in the hope of being
    /// shown what was mailed, gets another secret and is refused as a second account.
    /// </summary>
    private byte[] SecretOf(Role role, NewAccount account, CredentialKind kind, Caller caller, string? idempotencyKey)
    {
        if (idempotencyKey is not { Length: >= UnguessableCharacters })
        {
            return Keys.RandomSecret();
        }

        var label = $"account-key/{Streams.OfAccount(role, account.Id)}/{Keys.Hash(idempotencyKey)}";

        // Release 1.0.0 knew only this request, and a repeat of it may reach a node of either release.
        var isPlain = (kind, account.Email, caller.By) is (CredentialKind.Key, null, null);
        return settings.MasterKey.Derive(
            isPlain ? label : $"{label}/{kind}/{caller.Id}/{Keys.Hash(account.Email ?? "")}"
        );
    }
}
