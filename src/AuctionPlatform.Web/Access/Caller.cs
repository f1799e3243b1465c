using System.Threading.RateLimiting;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using Microsoft.AspNetCore.Http;

namespace AuctionPlatform.Web.Access;

/// <summary>The holder of a key. There is one for each account on each node, and it carries that key's allowance of requests.</summary>
internal sealed class Caller(Role role, string id, int requestsPerSecond)
{
    public Role Role => role;

    public string Id => id;

    /// <summary>The bidder's id, or null for a caller that sees every round and all opened money.</summary>
    public string? Viewer => role == Role.Bidder ? id : null;

    // It refills when it is asked, so it has no timer and nothing to dispose.
    private TokenBucketRateLimiter? Allowance { get; } =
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

    /// <summary>Lets a handler take the caller as a parameter.</summary>
    public static ValueTask<Caller?> BindAsync(HttpContext context) => new(context.Features.Get<Caller>());

    /// <summary>Counts a request, and refuses it if the key sends too fast.</summary>
    public Refusal? Spend()
    {
        Allowance?.TryReplenish();
        return Allowance?.AttemptAcquire().IsAcquired == false
            ? ErrorCodes.RateLimited.Refuse($"This key is past its limit of {requestsPerSecond} requests a second.")
            : null;
    }
}
