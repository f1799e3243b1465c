using System.Text.Json;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;

namespace AuctionPlatform.Grains.Accounts;

/// <summary>One bidder or auditor, keyed by its stream's name. It is the authority on which key is good.</summary>
[Alias("account")]
[GrainInterfaceType("account")]
public interface IAccountGrain : IGrainWithStringKey
{
    [Alias("get")]
    Task<Result<Account>> FindAsync();

    /// <summary>Records a change, and returns the account after it, or before it if it was removed.</summary>
    [Alias("change")]
    Task<Result<Account>> ChangeAsync(AccountEntry change);
}

[GrainType("account")]
internal sealed class AccountGrain(IEventStore store, Journal journal, MasterKey key) : Grain, IAccountGrain
{
    private static readonly Refusal KeyReused = ErrorCodes.IdempotencyKeyReused.Refuse(
        "This Idempotency-Key made an account that was since removed, and would bring its key back."
    );

    private Loaded? _loaded;
    private KeepAlive? _keepAlive;

    private string Stream => this.GetPrimaryKeyString();

    private KeepAlive KeepAlive => _keepAlive ??= new(DelayDeactivation);

    private Role Role => Streams.RoleOf(Stream);

    public async Task<Result<Account>> FindAsync()
    {
        var loaded = _loaded ?? await LoadAsync();
        if (loaded.Value?.Account is { } account)
        {
            KeepAlive.Set(true);
            return account;
        }

        // Anyone can name an account in a made-up key, and that must leave nothing in memory.
        DeactivateOnIdle();
        return loaded.Refusal ?? Account.Unknown(Role, Streams.IdOf(Stream));
    }

    public async Task<Result<Account>> ChangeAsync(AccountEntry change)
    {
        var loaded = _loaded ?? await LoadAsync();
        if (loaded.Refused)
        {
            return loaded.Refusal;
        }

        var (before, chain, history) = loaded.Value;
        var after = Account.Evolve(before, change);
        if (before is not null && after == before)
        {
            return before;
        }

        if (
            (Account.Refuse(before, change, Role, Streams.IdOf(Stream)) ?? (journal.IsFull ? Refusals.Busy : null)) is
            { } refusal
        )
        {
            return refusal;
        }

        if (change is Registered again && history.OfType<Registered>().Any(earlier => earlier.KeyHash == again.KeyHash))
        {
            return KeyReused;
        }

        _loaded = null;
        var appender = journal.AppendTo(Stream, chain.Size);
        var stored = chain.Extend(
            new AccountChanged { Entry = JsonSerializer.SerializeToUtf8Bytes(change, AuctionJson.Options) }
        );
        if (await appender.Append([stored]) != Commit.Stored)
        {
            return Refusals.NotConfirmed;
        }

        _loaded = new(after, chain, [.. history, change]);
        KeepAlive.Set(after is not null);
        return (after ?? before)!;
    }

    private async Task<Result<Loaded>> LoadAsync()
    {
        try
        {
            var chain = new TagChain(key, Stream);
            List<AccountEntry> history = [];
            foreach (var stored in await store.ReadAsync(Stream))
            {
                chain.Accept(stored);
                history.Add(AuctionJson.Read<AccountEntry>(stored.Entry));
            }

            return _loaded = new(history.Aggregate((Account?)null, Account.Evolve), chain, history);
        }
        catch (DamagedStreamException damage)
        {
            return Refusals.Damaged(Account.Noun(Role), Streams.IdOf(Stream), damage);
        }
        catch (Exception outage) when (Database.IsOutage(outage))
        {
            return Refusals.DatabaseAway;
        }
    }

    private sealed record Loaded(Account? Account, TagChain Chain, IReadOnlyList<AccountEntry> History);
}
