using System.Collections.Concurrent;

namespace AuctionPlatform.Server.Accounts;

/// <summary>
/// What each account's grain on this silo would answer now, so that a key is checked with no message. A grain takes
/// its account out before it changes it, and when it leaves.
/// </summary>
internal sealed class LocalAccounts
{
    private readonly ConcurrentDictionary<string, Account> _accounts = new();

    /// <summary>Null if the grain must be asked.</summary>
    public Account? Find(string stream) => _accounts.GetValueOrDefault(stream);

    public void Show(string stream, Account account) => _accounts[stream] = account;

    public void Hide(string stream) => _accounts.TryRemove(stream, out _);
}
