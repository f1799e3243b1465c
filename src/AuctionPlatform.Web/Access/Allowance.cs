using System.Threading.RateLimiting;
using AuctionPlatform.Domain;

namespace AuctionPlatform.Web.Access;

/// <summary>One account's allowance of requests on this node. It outlasts a key, so a new key buys no more.</summary>
internal sealed class Allowance(int requestsPerSecond)
{
    // It refills when it is asked, so it has no timer and nothing to dispose.
    private TokenBucketRateLimiter? Bucket { get; } =
        requestsPerSecond == 0
            ? null
            : new(
                new()
                {
                    TokenLimit = (int)Math.Min(int.MaxValue, 2L * requestsPerSecond),
                    TokensPerPeriod = (int)Math.Ceiling(requestsPerSecond / 10.0),
                    ReplenishmentPeriod = TimeSpan.FromSeconds(
                        Math.Ceiling(requestsPerSecond / 10.0) / requestsPerSecond
                    ),
                    AutoReplenishment = false,
                }
            );

    /// <summary>Counts a request, and refuses it if the account sends too fast.</summary>
    public Refusal? Spend()
    {
        Bucket?.TryReplenish();
        return Bucket?.AttemptAcquire().IsAcquired == false
            ? ErrorCodes.RateLimited.Refuse($"This key is past its limit of {requestsPerSecond} requests a second.")
            : null;
    }
}
