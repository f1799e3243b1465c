using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;

namespace AuctionPlatform.Grains.Accounts;

/// <summary>An account with its address unsealed, and all that has happened to it.</summary>
public sealed record AccountFile(Account Account, string? Email, IReadOnlyList<AccountEntry> History);

/// <summary>One account, keyed by its stream's name. It is the authority on which key is good.</summary>
[Alias("account")]
[GrainInterfaceType("account")]
public interface IAccountGrain : IGrainWithStringKey
{
    [Alias("get")]
    Task<Result<Account>> FindAsync();

    [Alias("read")]
    Task<Result<AccountFile>> ReadAsync();

    /// <summary>Records a change, and returns the account after it, or before it if it was removed.</summary>
    [Alias("change")]
    Task<Result<Account>> ChangeAsync(AccountEntry change, AccountSecrets? secrets = null);
}

[GrainType("account")]
internal sealed class AccountGrain(IEventStore store, Journal journal, MasterKey key, LocalAccounts local)
    : Grain,
        IAccountGrain
{
    private AccountLog? _log;
    private KeepAlive? _keepAlive;

    private string Stream => this.GetPrimaryKeyString();

    private KeepAlive KeepAlive => _keepAlive ??= new(DelayDeactivation);

    private Role Role => Streams.RoleOf(Stream);

    private string Id => Streams.IdOf(Stream);

    public async Task<Result<Account>> FindAsync()
    {
        var log = _log ?? await LoadAsync();
        if (log.Value?.Account is { } account)
        {
            KeepAlive.Set(true);
            local.Show(Stream, account);
            return account;
        }

        // Anyone can name an account in a made-up key, and that must leave nothing in memory.
        DeactivateOnIdle();
        return log.Refusal ?? Account.Unknown(Role, Id);
    }

    public async Task<Result<AccountFile>> ReadAsync() =>
        (await FindAsync()).Map(account => new AccountFile(account, _log!.Email, [.. _log.History]));

    public async Task<Result<Account>> ChangeAsync(AccountEntry change, AccountSecrets? secrets = null)
    {
        var loaded = _log ?? await LoadAsync();
        if (loaded.Refused)
        {
            return loaded.Refusal;
        }

        var log = loaded.Value;
        var before = log.Account;
        if (before is not null && AccountRules.IsRepeat(before, change))
        {
            return before;
        }

        if (AccountRules.Refuse(log.History, change, Role, Id) is { } refusal)
        {
            return refusal;
        }

        if (journal.IsFull)
        {
            return Refusals.Busy;
        }

        _log = null;
        local.Hide(Stream);
        if (!await log.AppendAsync(journal, change, secrets))
        {
            return Refusals.NotConfirmed;
        }

        _log = log;
        KeepAlive.Set(log.Account is not null);
        return (log.Account ?? before)!;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        local.Hide(Stream);
        return Task.CompletedTask;
    }

    private async Task<Result<AccountLog>> LoadAsync()
    {
        try
        {
            return _log = await AccountLog.ReadAsync(store, key, Stream);
        }
        catch (DamagedStreamException damage)
        {
            return Refusals.Damaged(ErrorCodes.OfRole(Role).Damaged, $"{Account.Noun(Role)} '{Id}'", damage);
        }
        catch (Exception outage) when (Database.IsOutage(outage))
        {
            return Refusals.DatabaseAway;
        }
    }
}
