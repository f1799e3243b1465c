using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Grains;
using AuctionPlatform.Grains.Accounts;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Mail;
using AuctionPlatform.Storage.ReadModels;
using AuctionPlatform.Web.Access;

namespace AuctionPlatform.Web.Accounts;

/// <summary>
/// Accounts of every role, for the API and the console alike. Each route checks the caller's role first.
/// </summary>
internal sealed class AccountService(
    AccountWriter writer,
    AccountQueries queries,
    ReadModelProgress progress,
    Outbox outbox,
    NodeSettings settings,
    Clock clock
)
{
    private const int UnguessableCharacters = 16;

    private static readonly Refusal RootExists = ErrorCodes.OperatorExists.Refuse(
        $"'{Account.RootOperator}' is the id of the operator whose key is AUCTION_OPERATOR_KEY. Choose another."
    );

    public bool CanMail => settings.Mail is not null;

    public async Task<Result<AccountView>> RegisterAsync(
        Role role,
        NewAccount account,
        string? idempotencyKey,
        Caller caller,
        string? publicKey = null
    )
    {
        if (AccountWriter.RefuseCaller(caller, role, account.Id) is { } refusal)
        {
            return refusal;
        }

        AccountChecks.Check(role, account.Id, account.Name, account.Email);
        if (role == Role.Operator && account.Id.Equals(Account.RootOperator, StringComparison.OrdinalIgnoreCase))
        {
            return RootExists;
        }

        var kind = Handover.KindOf(account.Invite, canMail: CanMail && account.Email is not null);
        var handover = new Handover(kind, role, account.Id, SecretOf(role, account, kind, caller, idempotencyKey));
        var registered = new Registered(clock.Now, account.Name ?? account.Id, handover.KeyHash)
        {
            Invitation = handover.Invitation,
            HasEmail = account.Email is not null,
            PublicKey = publicKey,
        };
        var secrets = account.Email is null ? null : new AccountSecrets(account.Email, handover.TextToMail);
        return (await writer.ChangeAsync(caller, role, account.Id, registered, secrets)).Map(handover.ShowIn);
    }

    public Task<Result<AccountView>> SuspendAsync(Caller caller, string bidder) =>
        writer.ChangeAsync(caller, Role.Bidder, bidder, new Suspended(clock.Now));

    public Task<Result<AccountView>> ResumeAsync(Caller caller, string bidder) =>
        writer.ChangeAsync(caller, Role.Bidder, bidder, new Resumed(clock.Now));

    public Task<Result<AccountView>> RemoveAsync(Caller caller, Role role, string id) =>
        writer.ChangeAsync(caller, role, id, new Removed(clock.Now));

    public Task<Result<AccountView>> SetEmailAsync(Caller caller, Role role, string id, string? email)
    {
        if (email is not null)
        {
            Emails.Check(email, "The email");
        }

        return writer.ChangeAsync(caller, role, id, new EmailChanged(clock.Now, email is not null), new(email));
    }

    /// <summary>One account with its address, for staff and for the account itself.</summary>
    public async Task<Result<AccountView>> ReadAsync(Caller caller, Role role, string id)
    {
        if (!caller.IsStaff && !caller.Is(role, id))
        {
            return Account.Unknown(role, id);
        }

        var file = await writer.ReadAsync(role, id);
        return file.Map(found => AccountWriter.View(id, found.Account) with { Email = found.Email });
    }

    public async Task<Page<AccountView>> ListAsync(Role role, string? after, int limit)
    {
        var isCurrent = await progress.CatchUpAsync();
        return await queries.ListAsync(role, after, limit) with { Stale = !isCurrent };
    }

    public Task<MailStatus> MailStatusAsync() => outbox.StatusAsync(CanMail);

    public async Task<Result<Statement>> StatementAsync(Caller caller, string bidder, Paging paging)
    {
        var mayRead = caller.IsStaff || caller.Is(Role.Bidder, bidder);
        if (!mayRead || !Ids.IsValid(bidder))
        {
            return Account.Unknown(Role.Bidder, bidder);
        }

        var isCurrent = await progress.CatchUpAsync();
        var statement = await queries.StatementAsync(bidder, paging) with { Stale = !isCurrent };

        // The bidders of instant rounds have awards but no account.
        return statement.Totals.Count > 0
            ? statement
            : (await writer.FindAsync(Role.Bidder, bidder)).Map(_ => statement);
    }

    /// <summary>
    /// A repeat after a lost reply must give the same key or invitation, though only its hash is stored. So the secret
    /// follows from the request. A repeat that differs, such as one that leaves out the address in the hope of being
    /// shown what was mailed, gets another secret and is refused as a second account.
    /// </summary>
    private byte[] SecretOf(Role role, NewAccount account, HandoverKind kind, Caller caller, string? idempotencyKey)
    {
        if (idempotencyKey is not { Length: >= UnguessableCharacters })
        {
            return Keys.RandomSecret();
        }

        var label = $"account-key/{Streams.OfAccount(role, account.Id)}/{Keys.Hash(idempotencyKey)}";

        // Release 1.0.0 knew only this request, and a repeat of it may reach a node of either release.
        var isPlain = (kind, account.Email, caller.By) is (HandoverKind.Key, null, null);
        return settings.MasterKey.Derive(
            isPlain ? label : $"{label}/{kind}/{caller.Id}/{Keys.Hash(account.Email ?? "")}"
        );
    }
}
