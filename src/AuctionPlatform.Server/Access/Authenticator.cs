using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using AuctionPlatform.Server.Accounts;

namespace AuctionPlatform.Server.Access;

/// <summary>Turns a key into a caller. The account's grain is the authority, and is trusted for a moment.</summary>
internal sealed class Authenticator(
    NodeSettings settings,
    IGrainFactory grains,
    LocalAccounts localAccounts,
    AccountNames names,
    WrongKeys wrongKeys
)
{
    // Counted from when the grain was asked, so a change holds on every node within two seconds.
    private static readonly TimeSpan Trust = TimeSpan.FromSeconds(1.8);

    private static readonly Refusal NotAKey = ErrorCodes.InvalidKey.Refuse(
        "This is an invitation, not a key. Redeem it to get your key: open its link, or run 'auction join'."
    );

    private readonly Caller _root = new(Role.Operator, Account.RootOperator, new(settings.Rates.Operator))
    {
        Key = new(Keys.Hash(settings.OperatorKey), Since: null),
    };

    // Only accounts that exist are kept, so made-up keys cannot grow it.
    private readonly ConcurrentDictionary<(Role Role, string Id), Known> _known = new();
    private readonly ConcurrentDictionary<(Role Role, string Id), long> _changedAt = new();

    // So a flood of wrong keys that name an account puts one call at a time before its grain.
    private readonly ConcurrentDictionary<(Role Role, string Id), SharedCall<Result<Known>>> _questions = new();

    /// <summary>The sender is only for the log of wrong keys.</summary>
    public async ValueTask<Result<Caller>> AuthenticateAsync(
        string key,
        IPAddress? sender = null,
        bool admitsSuspended = false
    )
    {
        var judged = await JudgeAsync(key);
        if (judged.Refusal is { Kind: RefusalKind.Unauthenticated } wrong)
        {
            return await wrongKeys.RefuseAsync(wrong, sender);
        }

        var isShutOut = judged.Value?.IsSuspended == true && !admitsSuspended;
        return isShutOut ? AccountRules.IsSuspended(judged.Value!.Id) : judged;
    }

    /// <summary>The caller for an account that showed who it is in another way. It shares its key's rate.</summary>
    public Caller WithoutKey(Role role, string id, Account account)
    {
        var known = _known.GetValueOrDefault((role, id)) ?? Remember((role, id), account, askedAt: 0);
        return new(role, id, known.Caller.Allowance) { Name = account.Name };
    }

    /// <summary>Makes a change to an account through this node hold here at once.</summary>
    public void Forget(Role role, string id) => _changedAt[(role, id)] = Stopwatch.GetTimestamp();

    private static bool HasKey(Known known, string keyHash) => Same(keyHash, known.Caller.RequiredKey.Hash);

    private static bool Same(string left, string right) =>
        CryptographicOperations.FixedTimeEquals(
            MemoryMarshal.AsBytes(left.AsSpan()),
            MemoryMarshal.AsBytes(right.AsSpan())
        );

    private async ValueTask<Result<Caller>> JudgeAsync(string key)
    {
        var hash = Keys.Hash(key);
        if (Same(hash, _root.RequiredKey.Hash))
        {
            return _root;
        }

        if (Keys.OwnerOf(key) is not { } owner)
        {
            return Keys.OwnerOfInvitation(key) is null ? AccountRules.InvalidKey : NotAKey;
        }

        // A mismatch is asked about again, so that a key made on another node works at once.
        if (
            _known.TryGetValue(owner, out var known)
            && IsFresh(owner, known)
            && HasKey(known, hash)
            && !known.Caller.IsSuspended
        )
        {
            return known.Caller;
        }

        var asked = FindOnThisSilo(owner) ?? await FindInClusterAsync(owner);
        if (asked.Refused)
        {
            return asked.Refusal.Kind == RefusalKind.Unavailable ? asked.Refusal : AccountRules.InvalidKey;
        }

        return HasKey(asked.Value, hash) ? asked.Value.Caller : AccountRules.InvalidKey;
    }

    private Known? FindOnThisSilo((Role Role, string Id) owner)
    {
        var askedAt = Stopwatch.GetTimestamp();
        var account = localAccounts.Find(Streams.OfAccount(owner.Role, owner.Id));
        return account is null ? null : Remember(owner, account, askedAt);
    }

    private async Task<Result<Known>> FindInClusterAsync((Role Role, string Id) owner)
    {
        if (!_questions.ContainsKey(owner) && !await names.ExistsAsync(owner.Role, owner.Id))
        {
            return AccountRules.InvalidKey;
        }

        return await QuestionAbout(owner).JoinAsync();
    }

    private SharedCall<Result<Known>> QuestionAbout((Role Role, string Id) owner) =>
        _questions.GetOrAdd(owner, _ => new(() => AskAsync(owner)));

    private bool IsFresh((Role Role, string Id) owner, Known known) =>
        known.AskedAt > _changedAt.GetValueOrDefault(owner) && Stopwatch.GetElapsedTime(known.AskedAt) < Trust;

    private async Task<Result<Known>> AskAsync((Role Role, string Id) owner)
    {
        var askedAt = Stopwatch.GetTimestamp();
        var found = await grains.Account(Streams.OfAccount(owner.Role, owner.Id)).FindAsync();
        return found.Map(account => Remember(owner, account, askedAt));
    }

    private Known Remember((Role Role, string Id) owner, Account account, long askedAt)
    {
        var rate = owner.Role == Role.Bidder ? settings.Rates.Bidder : settings.Rates.Operator;
        var before = _known.GetValueOrDefault(owner)?.Caller;
        var allowance = before?.Allowance ?? new(rate);

        // Each standing bid keeps its bidder's id, so they all share one string.
        var id = before?.Id ?? owner.Id;
        var caller = new Caller(owner.Role, id, allowance)
        {
            Name = account.Name,
            IsSuspended = account.IsSuspended,
            IsServing = account.Scope == KeyScope.Serving,
            Key = new(account.KeyHash, account.KeySince) { IsPrivate = account.IsKeyPrivate },
        };
        return _known[owner] = new(caller, askedAt);
    }

    private sealed record Known(Caller Caller, long AskedAt);
}
