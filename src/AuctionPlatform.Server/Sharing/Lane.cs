using System.Collections.Concurrent;
using System.Threading.RateLimiting;

namespace AuctionPlatform.Server.Sharing;

/// <summary>How much may be under way at once, and how much more may wait its turn.</summary>
internal sealed record Share(int Running, int Waiting = 0)
{
    public ConcurrencyLimiter NewLimiter() => new(new() { PermitLimit = Running, QueueLimit = Waiting });
}

/// <summary>
/// One kind of work on this node. A request first waits behind its own caller's, and only then asks for the node's
/// room, so no caller can have more than its share there, running or waiting.
/// </summary>
internal sealed class Lane(string what, Share node, Share bidder) : IDisposable
{
    private readonly ConcurrencyLimiter _node = node.NewLimiter();

    // Only accounts that exist get here. All callers with no key are one, under the default value.
    private readonly ConcurrentDictionary<(Role Role, string Id), ConcurrencyLimiter> _callers = new();

    /// <summary>The share of an operator or an auditor, if it is not that of a bidder.</summary>
    public Share? Staff { get; init; }

    /// <summary>The share of all callers with no key together, if it is not that of a bidder.</summary>
    public Share? Keyless { get; init; }

    /// <summary>Waits for room, or refuses if too much is waiting. Dispose the place to leave.</summary>
    public async ValueTask<Result<LaneLease>> EnterAsync(Caller? caller, CancellationToken cancel, int size = 1)
    {
        var share = ShareOf(caller);
        var owner = caller is null ? default : (caller.Role, caller.Id);
        var limiter = _callers.GetOrAdd(owner, static (_, share) => share.NewLimiter(), share);
        var own = await limiter.AcquireAsync(size, cancel);
        if (!own.IsAcquired)
        {
            return PastShare(caller, share);
        }

        try
        {
            var room = await _node.AcquireAsync(size, cancel);
            if (room.IsAcquired)
            {
                return new LaneLease(own, room);
            }
        }
        catch
        {
            own.Dispose();
            throw;
        }

        own.Dispose();
        return ErrorCodes.Overloaded.Refuse($"This node has as many {what} as it can take. Nothing was stored.");
    }

    public void Dispose() => _node.Dispose();

    private Share ShareOf(Caller? caller) =>
        caller switch
        {
            null => Keyless ?? bidder,
            { IsStaff: true } => Staff ?? bidder,
            _ => bidder,
        };

    private Refusal PastShare(Caller? caller, Share share)
    {
        var limit = $"{share.Running + share.Waiting} {what} at once";
        return caller is null
            ? ErrorCodes.Overloaded.Refuse($"Callers with no key are at their limit of {limit}. Nothing was stored.")
            : ErrorCodes.RateLimited.Refuse($"This key is at its limit of {limit}. Nothing was stored.");
    }
}

/// <summary>Room in a lane.</summary>
internal sealed class LaneLease(RateLimitLease own, RateLimitLease room) : IDisposable
{
    public void Dispose()
    {
        room.Dispose();
        own.Dispose();
    }
}
