using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Grains;
using AuctionPlatform.Storage.Events;

namespace AuctionPlatform.Web.Access;

/// <summary>Turns a key into a caller. The account's grain is the authority, and its answer is trusted for a moment.</summary>
internal sealed class Authenticator(NodeSettings settings, IGrainFactory grains)
{
    // Counted from when the grain was asked, so a change holds on every node within two seconds.
    private static readonly TimeSpan Trust = TimeSpan.FromSeconds(1.8);

    private static readonly Refusal Invalid = ErrorCodes.InvalidKey.Refuse(
        "The key is not valid. It may have been replaced or removed."
    );

    private readonly string _operatorHash = Keys.Hash(settings.OperatorKey);
    private readonly Caller _operator = new(Role.Operator, "operator", settings.Rates.Operator);

    // Only accounts that exist are kept, so made-up keys cannot grow it.
    private readonly ConcurrentDictionary<(Role Role, string Id), Known> _known = new();
    private long _changedAt;

    public async ValueTask<Result<Caller>> AuthenticateAsync(string key)
    {
        var hash = Keys.Hash(key);
        if (Same(hash, _operatorHash))
        {
            return _operator;
        }

        if (Keys.OwnerOf(key) is not { } owner)
        {
            return Invalid;
        }

        // A mismatch is asked about again, so that a key made on another node works at once.
        if (
            !_known.TryGetValue(owner, out var known)
            || !IsFresh(known)
            || !Same(hash, known.Account.KeyHash)
            || known.Account.IsSuspended
        )
        {
            var asked = await AskAsync(owner, known?.Caller);
            if (asked.Refused)
            {
                return asked.Refusal.Kind == RefusalKind.Unavailable ? asked.Refusal : Invalid;
            }

            known = asked.Value;
        }

        return !Same(hash, known.Account.KeyHash) ? Invalid
            : known.Account.IsSuspended ? ErrorCodes.Suspended.Refuse($"Bidder '{owner.Id}' is suspended.")
            : known.Caller;
    }

    /// <summary>Makes a change through this node hold here at once.</summary>
    public void ForgetAll() => Volatile.Write(ref _changedAt, Stopwatch.GetTimestamp());

    private static bool Same(string left, string right) =>
        CryptographicOperations.FixedTimeEquals(
            MemoryMarshal.AsBytes(left.AsSpan()),
            MemoryMarshal.AsBytes(right.AsSpan())
        );

    private bool IsFresh(Known known) =>
        known.AskedAt > Volatile.Read(ref _changedAt) && Stopwatch.GetElapsedTime(known.AskedAt) < Trust;

    private async Task<Result<Known>> AskAsync((Role Role, string Id) owner, Caller? caller)
    {
        var askedAt = Stopwatch.GetTimestamp();
        var found = await grains.Account(Streams.OfAccount(owner.Role, owner.Id)).FindAsync();
        if (found.Refused)
        {
            return found.Refusal;
        }

        caller ??= new(
            owner.Role,
            owner.Id,
            owner.Role == Role.Bidder ? settings.Rates.Bidder : settings.Rates.Operator
        );
        return _known[owner] = new(caller, found.Value, askedAt);
    }

    private sealed record Known(Caller Caller, Account Account, long AskedAt);
}
