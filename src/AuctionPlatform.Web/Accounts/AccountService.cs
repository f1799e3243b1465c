using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Grains;
using AuctionPlatform.Grains.Accounts;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.ReadModels;
using AuctionPlatform.Web.Access;

namespace AuctionPlatform.Web.Accounts;

/// <summary>Bidders and auditors, for the API and the console alike. Each route checks the caller's role first.</summary>
internal sealed class AccountService(
    IGrainFactory grains,
    AccountQueries queries,
    ReadModelProgress progress,
    Authenticator authenticator,
    NodeSettings settings,
    Clock clock
)
{
    private const int UnguessableCharacters = 16;

    public async Task<Result<AccountView>> RegisterAsync(
        Role role,
        NewAccount account,
        string? idempotencyKey = null,
        Caller? caller = null,
        string? publicKey = null
    )
    {
        Ids.Check(account.Id, $"The {Account.Noun(role)}'s id");
        Validation.CheckText(account.Name ?? "", "The name");

        // A repeat after a lost reply must give the same key, though only its hash is stored. So the key follows from the request.
        var secret =
            idempotencyKey?.Length >= UnguessableCharacters
                ? settings.MasterKey.Derive(
                    $"account-key/{Streams.OfAccount(role, account.Id)}/{Keys.Hash(idempotencyKey)}"
                )
                : Keys.RandomSecret();
        var key = Keys.Make(role, account.Id, secret);
        return await ChangeAsync(
            role,
            account.Id,
            new Registered(clock.Now, account.Name ?? account.Id, Keys.Hash(key))
            {
                By = caller?.By,
                PublicKey = publicKey,
            },
            key
        );
    }

    public Task<Result<AccountView>> RotateKeyAsync(string bidder)
    {
        var key = Keys.Make(Role.Bidder, bidder, Keys.RandomSecret());
        return ChangeAsync(Role.Bidder, bidder, new KeyRotated(clock.Now, Keys.Hash(key)), key);
    }

    public Task<Result<AccountView>> SuspendAsync(string bidder) =>
        ChangeAsync(Role.Bidder, bidder, new Suspended(clock.Now));

    public Task<Result<AccountView>> ResumeAsync(string bidder) =>
        ChangeAsync(Role.Bidder, bidder, new Resumed(clock.Now));

    public Task<Result<AccountView>> RemoveAuditorAsync(string id) =>
        ChangeAsync(Role.Auditor, id, new Removed(clock.Now));

    public async Task<Page<AccountView>> ListAsync(Role role, string? after, int limit)
    {
        var current = await progress.CatchUpAsync();
        return await queries.ListAsync(role, after, limit) with { Stale = !current };
    }

    public async Task<Result<Statement>> StatementAsync(Caller caller, string bidder, Paging paging)
    {
        if (!Ids.IsValid(bidder) || (caller.Viewer ?? bidder) != bidder)
        {
            return Account.Unknown(Role.Bidder, bidder);
        }

        var current = await progress.CatchUpAsync();
        var statement = await queries.StatementAsync(bidder, paging) with { Stale = !current };

        // The bidders of instant rounds have awards but no account.
        return statement.Totals.Count > 0
            ? statement
            : (await Grain(Role.Bidder, bidder).FindAsync()).Map(_ => statement);
    }

    private async Task<Result<AccountView>> ChangeAsync(Role role, string id, AccountEntry change, string? key = null)
    {
        if (!Ids.IsValid(id))
        {
            return Account.Unknown(role, id);
        }

        var changed = await Grain(role, id).ChangeAsync(change);
        if (changed.Refusal?.Kind is null or RefusalKind.Unavailable)
        {
            authenticator.Forget(role, id);
        }

        return changed.Map(account => new AccountView(id, account.Name, account.IsSuspended, key));
    }

    private IAccountGrain Grain(Role role, string id) => grains.Account(Streams.OfAccount(role, id));
}
