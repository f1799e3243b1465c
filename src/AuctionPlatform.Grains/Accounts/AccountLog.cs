using System.Text.Json;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;

namespace AuctionPlatform.Grains.Accounts;

/// <summary>The sealed part of an account's event.</summary>
/// <param name="Email">The address that the entry gives the account.</param>
/// <param name="Invitation">The text of an invitation that is to be mailed.</param>
public sealed record AccountSecrets(string? Email = null, string? Invitation = null);

/// <summary>One account's stream and its fold. After a failed append it must be read again.</summary>
internal sealed class AccountLog(MasterKey key, string stream)
{
    private readonly TagChain _chain = new(key, stream);
    private readonly List<AccountEntry> _history = [];
    private readonly List<byte[]?> _sealedParts = [];

    public Account? Account { get; private set; }

    public IReadOnlyList<AccountEntry> History => _history;

    public string? Email => Account is null ? null : EmailAfter(_history.Count - 1);

    /// <exception cref="DamagedStreamException">A row was changed.</exception>
    public static async Task<AccountLog> ReadAsync(IEventStore store, MasterKey key, string stream)
    {
        var log = new AccountLog(key, stream);
        foreach (var stored in await store.ReadAsync(stream))
        {
            log._chain.Accept(stored);
            log.Evolve(AuctionJson.Read<AccountEntry>(stored.Entry), stored);
        }

        return log;
    }

    /// <summary>The account's address as the entry at this index left it.</summary>
    public string? EmailAfter(int index)
    {
        var latest = _history.FindLastIndex(index, entry => entry is Registered or EmailChanged);
        return SecretsAt(latest)?.Email;
    }

    public AccountSecrets? SecretsAt(int index)
    {
        if (_sealedParts[index] is not { } box)
        {
            return null;
        }

        using var cipher = new StreamCipher(key, stream);
        return AuctionJson.Read<AccountSecrets>(cipher.Open(index, owner: "", box));
    }

    /// <summary>Whether the entry is known to be stored.</summary>
    public async Task<bool> AppendAsync(Journal journal, AccountEntry entry, AccountSecrets? secrets)
    {
        var appender = journal.AppendTo(stream, _chain.Size);
        var stored = _chain.Extend(new AccountChanged { Entry = Json(entry), Secret = Seal(secrets) });
        Evolve(entry, stored);
        return await appender.Append([stored]) == Commit.Stored;
    }

    private static byte[] Json<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, AuctionJson.Options);

    private byte[]? Seal(AccountSecrets? secrets)
    {
        if (secrets is null or { Email: null, Invitation: null })
        {
            return null;
        }

        using var cipher = new StreamCipher(key, stream);
        return cipher.Seal(_chain.Size, owner: "", Json(secrets));
    }

    private void Evolve(AccountEntry entry, StoredEvent stored)
    {
        Account = Account.Evolve(Account, entry);
        _history.Add(entry);
        _sealedParts.Add(stored.Secret);
    }
}
