using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Server.Sending;

namespace AuctionPlatform.Server.Tests.Webhooks;

public sealed class BackoffTests
{
    [Theory]
    [InlineData(0, null, 0, 1)]
    [InlineData(0, null, 1, 1.25)]
    [InlineData(3, null, 0, 8)]
    [InlineData(5_000, null, 0, 600)]
    [InlineData(0, 30, 0, 30)]
    [InlineData(3, -5, 0, 8)]
    [InlineData(0, int.MaxValue, 0, 600)]
    public void The_pause_doubles_and_heeds_the_receiver_up_to_ten_minutes(
        int failures,
        int? retryAfter,
        double jitter,
        double seconds
    )
    {
        var failure = new Failure("No.", retryAfter is { } asked ? TimeSpan.FromSeconds(asked) : null);

        var after = Backoff.After(new(DeliveryState.Active, 7, failures), failure, DateTimeOffset.UnixEpoch, jitter);

        Assert.Equal(
            new(DeliveryState.Retrying, 7, failures + 1, null, "No.", DateTimeOffset.UnixEpoch.AddSeconds(seconds)),
            after
        );
    }
}
