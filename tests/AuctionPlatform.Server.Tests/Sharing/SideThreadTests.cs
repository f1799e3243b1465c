using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server.Access;
using AuctionPlatform.Testing;
using AuctionPlatform.Web.Sharing;

namespace AuctionPlatform.Server.Tests.Sharing;

public sealed class SideThreadTests
{
    [Fact]
    public async Task Callers_on_every_thread_can_all_go_on_from_an_await_at_once()
    {
        using var threads = new SideThreads();
        using var together = new Barrier(threads.MaximumConcurrencyLevel);
        var callers = Enumerable
            .Range(0, together.ParticipantCount)
            .Select(number => new Caller(Role.Bidder, $"b{number}", new(0)));
        var finished = 0;

        await Task.WhenAll(callers.Select(caller => threads.RunAsync(caller, ServeAsync))).WaitAsync(Wait.Timeout);

        Assert.Equal(together.ParticipantCount, finished);

        async Task ServeAsync()
        {
            await MeetAsync();
            Interlocked.Increment(ref finished);
        }

        async Task MeetAsync()
        {
            await Task.Yield();
            together.SignalAndWait();
        }
    }
}
