using AuctionPlatform.Domain.Webhooks;

namespace AuctionPlatform.Grains.Webhooks;

/// <summary>When a failed delivery is tried again. It is never given up, unless the receiver says that it is gone.</summary>
internal static class Backoff
{
    private const double LongestSeconds = 600;

    /// <summary>The pause doubles from a second, or is what the receiver asks for if that is longer.</summary>
    /// <param name="before">The state before the attempt.</param>
    /// <param name="failure">How the attempt failed.</param>
    /// <param name="now">When.</param>
    /// <param name="jitter">From 0 to 1. It adds up to a quarter, so that webhooks that failed together do not return together.</param>
    public static Delivery After(Delivery before, Failure failure, DateTimeOffset now, double jitter)
    {
        var seconds = Math.Min(
            LongestSeconds,
            Math.Max(Math.Pow(2, before.Failures), failure.RetryAfter?.TotalSeconds ?? 0)
        );
        return before with
        {
            State = failure.IsGone ? DeliveryState.Disabled : DeliveryState.Retrying,
            Failures = before.Failures + 1,
            LastError = failure.Cause,
            NextAttemptAt = failure.IsGone ? null : now.AddSeconds(seconds * (1 + (jitter / 4))),
        };
    }
}
