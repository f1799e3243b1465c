using AuctionPlatform.Testing;
using AuctionPlatform.Web.Sharing;

namespace AuctionPlatform.Server.Tests.Sharing;

public sealed class SideThreadTests
{
    [Fact]
    public async Task A_request_that_moves_to_the_large_work_leaves_the_brief_threads_for_good()
    {
        using var threads = new SideThreads();
        var scheduler = new RequestScheduler(threads.Brief);
        List<string?> ranOn = [];

        await scheduler.RunAsync(ServeAsync).WaitAsync(Wait.Timeout);

        Assert.Equal(["Brief", "Large", "Large"], ranOn);

        async Task ServeAsync()
        {
            await Task.Delay(1);
            ranOn.Add(Thread.CurrentThread.Name);
            await scheduler.MoveToAsync(threads.Large);
            ranOn.Add(Thread.CurrentThread.Name);
            await Task.Delay(1);
            ranOn.Add(Thread.CurrentThread.Name);
        }
    }
}
