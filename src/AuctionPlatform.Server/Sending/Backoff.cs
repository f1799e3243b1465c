using AuctionPlatform.Domain.Webhooks;

namespace AuctionPlatform.Server.Sending;

/// <summary>Why an attempt failed, and what the receiver asked for.</summary>
internal sealed record Failure(string Cause, TimeSpan? RetryAfter = null, bool IsGone = false);

/// <summary>When a failed delivery is tried again. It is never given up, unless the receiver says it is gone.</summary>
internal static class Backoff
{
    private const double LongestSeconds = 600;

    /// <summary>The pause doubles from a second, or is what the receiver asks for if that is longer.</summary>
    /// <param name="before">The state before the attempt.</param>
    /// <param name="failure">How the attempt failed.</param>
    /// <param name="now">When.</param>
    /// <param name="jitter">From 0 to 1. It adds up to a quarter, so that what failed together returns apart.</param>
    public static Delivery After(Delivery before, Failure failure, DateTimeOffset now, double jitter) =>
        before with
        {
            State = failure.IsGone ? DeliveryState.Disabled : DeliveryState.Retrying,
            Failures = before.Failures + 1,
            LastError = failure.Cause,
            NextAttemptAt = failure.IsGone ? null : now + Pause(before.Failures, failure, jitter),
        };

    public static TimeSpan Pause(int failures, Failure failure, double jitter, double longestSeconds = LongestSeconds)
    {
        var wanted = Math.Max(Math.Pow(2, failures), failure.RetryAfter?.TotalSeconds ?? 0);
        return TimeSpan.FromSeconds(Math.Min(longestSeconds, wanted) * (1 + (jitter / 4)));
    }
}
