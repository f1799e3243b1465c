using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore;
using AuctionPlatform.Server.Feed;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.Tests.Sharing;

public sealed class SharedWorkTests
{
    private readonly SharedWork<string> _shared = new(mostKept: 1);
    private readonly List<(TaskCompletionSource<Result<string>> End, CancellationToken Stop)> _runs = [];

    [Fact]
    public async Task Work_asked_for_twice_is_done_once_and_outlives_the_caller_who_started_it()
    {
        using var leave = new CancellationTokenSource();
        var (first, second) = (Ask("a", leave.Token), Ask("a"));

        await leave.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => first);
        var (end, stop) = Assert.Single(_runs);
        Assert.False(stop.IsCancellationRequested);
        end.SetResult("done");

        Assert.Equal("done", (await second).Value);
    }

    [Fact]
    public async Task Work_stops_when_its_last_caller_leaves_and_the_next_caller_starts_afresh()
    {
        using var leave = new CancellationTokenSource();
        var only = Ask("a", leave.Token);

        await leave.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => only);
        Assert.True(_runs[0].End.Task.IsCanceled);

        Assert.Equal("again", await AskAndEndAsync("a", "again"));
    }

    [Fact]
    public async Task Only_the_latest_results_are_kept_and_never_a_refusal()
    {
        await AskAndEndAsync("a", Refusal.Unavailable("Busy."));
        Assert.Equal("one", await AskAndEndAsync("a", "one"));
        Assert.Equal("one", await AskAndEndAsync("a", "two"));
        await AskAndEndAsync("b", "other");
        Assert.Equal("three", await AskAndEndAsync("a", "three"));
    }

    [Fact]
    public async Task Those_who_come_during_a_call_share_the_next_one()
    {
        var (started, end) = (new TaskCompletionSource(), new TaskCompletionSource());
        var calls = 0;
        var call = new SharedCall<int>(async () =>
        {
            var number = ++calls;
            started.TrySetResult();
            await end.Task;
            return number;
        });

        var first = call.JoinAsync();
        await started.Task;
        var later = Enumerable.Range(0, 100).Select(_ => call.JoinAsync()).ToList();
        end.SetResult();

        Assert.Equal(1, await first);
        Assert.All(await Task.WhenAll(later), number => Assert.Equal(2, number));
    }

    [Theory]
    [InlineData(null, 10, new long[] { 20, 30 })]
    [InlineData(null, 9, null)]
    [InlineData("acme", 10, null)]
    [InlineData("acme", 20, new long[] { 30 })]
    [InlineData("acme", 99, new long[0])]
    public void The_shared_poll_serves_a_feed_only_what_it_is_sure_of(string? viewer, long position, long[]? expected)
    {
        var window = new FeedWindow(10, 30, [(Item(20), IsForAll: false), (Item(30), IsForAll: true)]);

        Assert.Equal(expected, window.After(position, viewer)?.Select(item => item.Id));

        static FeedItem Item(long id) => new(id, "round.created", "spring", DateTimeOffset.UnixEpoch, null);
    }

    private Task<Result<string>> Ask(string key, CancellationToken cancel = default) =>
        _shared.RunAsync(key, Start, keep: true, cancel);

    private async Task<string?> AskAndEndAsync(string key, Result<string> result)
    {
        var asked = Ask(key);
        _runs[^1].End.TrySetResult(result);
        return (await asked).Value;
    }

    private Task<Result<string>> Start(CancellationToken stop)
    {
        var end = new TaskCompletionSource<Result<string>>();
        stop.Register(() => end.TrySetCanceled(stop));
        _runs.Add((end, stop));
        return end.Task;
    }
}
