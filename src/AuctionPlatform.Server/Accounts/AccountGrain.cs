using AuctionPlatform.Server.Cluster;

namespace AuctionPlatform.Server.Accounts;

/// <summary>An account with its address unsealed, and all that has happened to it.</summary>
public sealed record AccountFile(Account Account, string? Email, IReadOnlyList<AccountEntry> History)
{
    public bool HasStrayInvitation { get; init; }
}

/// <summary>One account, keyed by its stream's name. It is the authority on which key is good.</summary>
[Alias("account")]
[GrainInterfaceType("account")]
public interface IAccountGrain : IGrainWithStringKey
{
    [Alias("get")]
    Task<Result<Account>> FindAsync();

    [Alias("read")]
    Task<Result<AccountFile>> ReadAsync();

    [Alias("run")]
    Task<Result<AccountView>> RunAsync(AccountCommand command);

    /// <summary>How nodes before format 3 change an account. It gives the account after, or before if it is gone.</summary>
    [Alias("change")]
    Task<Result<Account>> ChangeAsync(AccountEntry change, AccountSecrets? secrets = null);
}

[GrainType("account")]
internal sealed class AccountGrain : Grain, IAccountGrain
{
    private readonly Clock _clock;
    private readonly AccountLog _log;
    private readonly StreamRewriter _rewriter;
    private readonly LocalAccounts _local;
    private readonly KeepAlive _keepAlive;

    public AccountGrain(StreamServices streams, StreamRewriter rewriter, LocalAccounts local, Clock clock)
    {
        _local = local;
        _rewriter = rewriter;
        _clock = clock;
        _log = new(streams, Role, Id);
        _keepAlive = new(DelayDeactivation);
    }

    private string Stream => this.GetPrimaryKeyString();

    private Role Role => Streams.RoleOf(Stream);

    private string Id => Streams.IdOf(Stream);

    public async Task<Result<Account>> FindAsync()
    {
        var refusal = await _log.LoadAsync();
        if (refusal is null && _log.Account is { } account)
        {
            _keepAlive.Set(true);
            _local.Show(Stream, account);
            return account;
        }

        // Anyone can name an account in a made-up key, and that must leave nothing in memory.
        DeactivateOnIdle();
        return refusal ?? Account.Unknown(Role, Id);
    }

    public async Task<Result<AccountFile>> ReadAsync() =>
        (await FindAsync()).Map(account => new AccountFile(account, _log.Email, [.. _log.History])
        {
            HasStrayInvitation = _log.HasStrayInvitation,
        });

    public async Task<Result<AccountView>> RunAsync(AccountCommand command)
    {
        _local.Hide(Stream);
        if (await _log.LoadAsync() is { } refusal)
        {
            return refusal;
        }

        if (command is ReplaceKey replacement && replacement.IsOutdatedBy(_log.History))
        {
            return ReplaceKey.AlreadyReplaced;
        }

        var change = command.ChangeOf(Role, Id, _log.Account, _clock.Now);
        if (change.Entry is Erased erasure)
        {
            var unerased = await _log.EraseAsync(erasure, _rewriter);
            return unerased is null ? Account.AfterErasure.ViewAs(Id) : unerased;
        }

        var changed = await ChangeAsync(change.Entry, change.Secrets);
        return changed.Map(account => change.Reply(Id, account));
    }

    public async Task<Result<Account>> ChangeAsync(AccountEntry change, AccountSecrets? secrets = null)
    {
        _local.Hide(Stream);
        Account? before = null;
        var refusal = await _log.RunAsync(() =>
        {
            before = _log.Account;
            return _log.Decide(change, secrets);
        });
        if (refusal is not null)
        {
            return refusal;
        }

        _keepAlive.Set(_log.Account is not null);
        return (_log.Account ?? before)!;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        _local.Hide(Stream);
        return Task.CompletedTask;
    }
}
