using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Events;
using Microsoft.Extensions.Logging.Abstractions;

namespace AuctionPlatform.Server.Tests.Simulation;

public sealed class JournalTests
{
    private readonly StepScheduler _scheduler = new();
    private readonly UnreliableStore _store = new();
    private readonly Journal _journal;

    public JournalTests() => _journal = new(_store, NullLogger<Journal>.Instance, _scheduler);

    [Fact]
    public async Task A_lone_write_goes_at_once_and_all_that_gathers_meanwhile_shares_the_next_commit()
    {
        var (a, b) = (_journal.AppendTo("a", 0), _journal.AppendTo("b", 0));
        var first = a.Append([new RoundEvent<BidPlaced>()]);
        _scheduler.RunUntilIdle();
        Task<Commit>[] later =
        [
            a.Append([new RoundEvent<BidPlaced>()]),
            b.Append([new RoundEvent<BidPlaced>()]),
            a.Append([new RoundEvent<BidPlaced>()]),
        ];

        Assert.False(first.IsCompleted);
        Finish(Fate.Succeeds, Fate.Succeeds);

        Assert.Equal([1, 3], _store.BatchSizes);
        Assert.All(await Task.WhenAll([first, .. later]), fate => Assert.Equal(Commit.Stored, fate));
    }

    [Fact]
    public async Task One_streams_conflict_leaves_the_others_in_its_batch_stored()
    {
        _store["stale"].Add(new RoundEvent<BidPlaced>());
        Task<Commit>[] writes =
        [
            _journal.AppendTo("stale", 0).Append([new RoundEvent<BidPlaced>()]),
            _journal.AppendTo("fresh", 0).Append([new RoundEvent<BidPlaced>()]),
        ];
        Finish(Fate.Succeeds);

        Assert.Equal([Commit.Conflict, Commit.Stored], await Task.WhenAll(writes));
    }

    [Fact]
    public async Task A_later_entry_is_never_written_after_an_earlier_one_failed_even_where_the_fence_would_let_it_pass()
    {
        var loser = _journal.AppendTo("s", 0);
        var first = loser.Append([new RoundEvent<BidPlaced>()]);
        _scheduler.RunUntilIdle();
        var second = loser.Append([new RoundEvent<BidPlaced>()]);
        _store["s"].Add(new RoundEvent<Withdrawn>());
        Finish(Fate.Succeeds);

        Assert.Equal(
            [Commit.Conflict, Commit.Conflict, Commit.Conflict],
            await Task.WhenAll(first, second, loser.Append([new RoundEvent<BidPlaced>()]))
        );
        Assert.IsType<RoundEvent<Withdrawn>>(Assert.Single(_store["s"]));
    }

    [Fact]
    public async Task Of_two_rivals_for_one_stream_on_one_node_only_the_first_is_stored()
    {
        Task<Commit>[] writes =
        [
            _journal.AppendTo("s", 0).Append([new RoundEvent<BidPlaced>()]),
            _journal.AppendTo("s", 0).Append([new RoundEvent<BidPlaced>()]),
        ];
        Finish(Fate.Succeeds, Fate.Succeeds);

        Assert.Equal([Commit.Stored, Commit.Conflict], await Task.WhenAll(writes));
    }

    [Fact]
    public async Task A_failed_commit_is_reported_as_unknown_and_never_sent_again()
    {
        var write = _journal.AppendTo("s", 0).Append([new RoundEvent<BidPlaced>()]);
        Finish(Fate.CommitsButReportsFailure);

        Assert.Equal(Commit.Unknown, await write);
        Assert.Single(_store["s"]);
    }

    [Fact]
    public void The_queue_fills_while_the_store_stalls_and_empties_when_it_returns()
    {
        var appender = _journal.AppendTo("s", 0);
        appender.Append([new RoundEvent<BidPlaced>()]);
        _scheduler.RunUntilIdle();
        Assert.False(_journal.IsFull);

        appender.Append([new RoundEvent<BidPlaced> { Entry = new byte[Capacity.JournalQueueBytes] }]);
        Assert.True(_journal.IsFull);

        Finish(Fate.Succeeds, Fate.Succeeds);
        Assert.False(_journal.IsFull);
    }

    private void Finish(params Fate[] fates)
    {
        foreach (var fate in fates)
        {
            _scheduler.RunUntilIdle();
            _store.Resolve(0, fate);
        }

        _scheduler.RunUntilIdle();
        Assert.Empty(_store.Calls);
    }
}
