using System.Threading.RateLimiting;

namespace AuctionPlatform.Server.Access;

/// <summary>One account's allowance of requests on this node. It outlasts a key, so a new key buys no more.</summary>
internal sealed class Allowance(int requestsPerSecond)
{
    // It refills when it is asked, so it has no timer and nothing to dispose.
    private TokenBucketRateLimiter? Bucket { get; } = requestsPerSecond == 0 ? null : NewBucket(requestsPerSecond);

    /// <summary>Counts a request, and refuses it if the account sends too fast.</summary>
    public Refusal? Spend()
    {
        Bucket?.TryReplenish();
        return Bucket?.AttemptAcquire().IsAcquired == false
            ? ErrorCodes.RateLimited.Refuse($"This key is past its limit of {requestsPerSecond} requests a second.")
            : null;
    }

    // It holds two seconds' worth, and refills about ten times a second.
    private static TokenBucketRateLimiter NewBucket(int perSecond)
    {
        var perRefill = (int)Math.Ceiling(perSecond / 10.0);
        return new(
            new()
            {
                TokenLimit = (int)Math.Min(int.MaxValue, 2L * perSecond),
                TokensPerPeriod = perRefill,
                ReplenishmentPeriod = TimeSpan.FromSeconds((double)perRefill / perSecond),
                AutoReplenishment = false,
            }
        );
    }
}
