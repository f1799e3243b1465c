namespace AuctionPlatform.Server.Accounts;

/// <summary>The sealed part of an account's event.</summary>
/// <param name="Email">The address that the entry gives the account.</param>
/// <param name="Invitation">The text of an invitation that is to be mailed.</param>
public sealed record AccountSecrets(string? Email = null, string? Invitation = null);

/// <summary>One account's stream and its fold.</summary>
internal sealed class AccountLog(StreamServices services, Role role, string id)
    : SealedLog<AccountEntry>(services, Streams.OfAccount(role, id))
{
    private readonly List<AccountEntry> _history = [];
    private readonly List<AccountSecrets?> _secrets = [];

    public Account? Account { get; private set; }

    public IReadOnlyList<AccountEntry> History => _history;

    public string? Email => Account is null ? null : EmailAfter(_history.Count - 1);

    /// <summary>Whether its invitation was mailed to an address that it no longer has. That invitation is void.</summary>
    public bool HasStrayInvitation =>
        Account?.Invitation is { Mailed: true }
        && EmailAfter(_history.FindLastIndex(entry => entry is Registered or Invited)) != Email;

    /// <summary>The account's address as the entry at this index left it.</summary>
    public string? EmailAfter(int index)
    {
        var latest = _history.FindLastIndex(index, entry => entry is Registered or EmailChanged);
        return SecretsAt(latest)?.Email;
    }

    public AccountSecrets? SecretsAt(int index) => _secrets[index];

    /// <summary>Holds a change to the account's rules. A repeat stores nothing.</summary>
    public Decision<AccountEntry> Decide(AccountEntry change, AccountSecrets? secrets)
    {
        if (Account is not null && AccountRules.IsRepeat(Account, change))
        {
            return new();
        }

        if (AccountRules.Refuse(History, change, role, id) is { } refusal)
        {
            return refusal;
        }

        if (change is Redeemed && HasStrayInvitation)
        {
            return AccountRules.UnknownInvitation;
        }

        return new(change, secrets is null or { Email: null, Invitation: null } ? null : Json(secrets));
    }

    /// <summary>Stores an erasure, and in the same commit takes the names and addresses out of the stream.</summary>
    public Task<Refusal?> EraseAsync(Erased erasure, StreamRewriter rewriter) =>
        RewriteAsync(
            () => _history.OfType<Erased>().Any() ? new() : Decide(erasure, secrets: null),
            () => _history.Select(Redaction.Of),
            rewriter
        );

    protected override void Evolve(AccountEntry entry, byte[]? secret)
    {
        if (entry is Erased)
        {
            ForgetThePerson();
        }

        Account = Account.Evolve(Account, entry);
        _history.Add(entry);
        _secrets.Add(secret is null ? null : AuctionJson.Read<AccountSecrets>(secret));
    }

    protected override StoredEvent NewEvent() => new AccountChanged();

    protected override Refusal Damaged(DamagedStreamException cause) =>
        Refusals.Damaged(ErrorCodes.OfRole(role).Damaged, $"{Account.Noun(role)} '{id}'", cause);

    private void ForgetThePerson()
    {
        for (var index = 0; index < _history.Count; index++)
        {
            _history[index] = Redaction.Of(_history[index]);
            _secrets[index] = null;
        }
    }
}
