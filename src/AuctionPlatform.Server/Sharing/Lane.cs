using System.Collections.Concurrent;
using System.Threading.RateLimiting;

namespace AuctionPlatform.Server.Sharing;

/// <summary>
/// One kind of work on this node. A request first waits behind its own caller's, and only then asks for the node's
/// room, so no caller can have more than its share there, running or waiting.
/// </summary>
internal sealed class Lane(string what, Room node, Share bidder)
{
    // Only accounts that exist get here. All callers with no key are one, under the default value.
    private readonly ConcurrentDictionary<(Role Role, string Id), OwnShare> _callers = new();

    /// <summary>The share of an operator or an auditor, if it is not that of a bidder.</summary>
    public Share? Staff { get; init; }

    /// <summary>The share of all callers with no key together, if it is not that of a bidder.</summary>
    public Share? Keyless { get; init; }

    /// <summary>For work without end: the last so many places are only for callers who have none.</summary>
    public int KeptForNewcomers { get; init; }

    /// <summary>Waits for room, or refuses if too much is waiting. Dispose the lease to leave.</summary>
    public async ValueTask<Result<LaneLease>> EnterAsync(Caller? caller, CancellationToken cancel, int size = 1)
    {
        var share = ShareOf(caller);
        var owner = caller is null ? default : (caller.Role, caller.Id);
        var own = _callers.GetOrAdd(owner, static (_, share) => new(share), share);
        if (node.Free < KeptForNewcomers && own.IsInUse)
        {
            return Full();
        }

        var permit = await own.Limiter.AcquireAsync(size, cancel);
        if (!permit.IsAcquired)
        {
            return PastShare(caller, share);
        }

        var applicant = new Applicant(own.Demand, size);
        try
        {
            if (await node.EnterAsync(applicant, wasLetIn: false, cancel) is { } place)
            {
                return new LaneLease(permit, applicant, node, place);
            }
        }
        catch
        {
            applicant.NoteDone();
            permit.Dispose();
            throw;
        }

        permit.Dispose();
        return Full();
    }

    private Share ShareOf(Caller? caller) =>
        caller switch
        {
            null => Keyless ?? bidder,
            { IsStaff: true } => Staff ?? bidder,
            _ => bidder,
        };

    private Refusal Full() =>
        ErrorCodes.Overloaded.Refuse($"This node has as many {what} as it can take. Nothing was stored.");

    private Refusal PastShare(Caller? caller, Share share)
    {
        var limit = $"{share.Running + share.Waiting} {what} at once";
        return caller is null
            ? ErrorCodes.Overloaded.Refuse($"Callers with no key are at their limit of {limit}. Nothing was stored.")
            : ErrorCodes.RateLimited.Refuse($"This key is at its limit of {limit}. Nothing was stored.");
    }

    private sealed record OwnShare(Share Share)
    {
        public ConcurrencyLimiter Limiter { get; } =
            new(new() { PermitLimit = Share.Running, QueueLimit = Share.Waiting });

        public Demand Demand { get; } = new();

        public bool IsInUse => Limiter.GetStatistics()!.CurrentAvailablePermits < Share.Running;
    }
}
