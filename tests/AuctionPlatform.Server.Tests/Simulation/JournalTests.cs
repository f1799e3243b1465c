using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Series;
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

        var bid = new RoundEvent<BidPlaced> { Entry = new byte[NodeLimits.SmallAppendBytes / 2] };
        for (var bytes = 0; bytes < NodeLimits.JournalQueueBytes; bytes += bid.Entry.Length)
        {
            appender.Append([bid]);
        }

        Assert.True(_journal.IsFull);

        Finish(Fate.Succeeds, Fate.Succeeds);
        Assert.False(_journal.IsFull);
    }

    [Fact]
    public void Large_appends_neither_delay_a_bid_nor_take_its_room()
    {
        var first = _journal.AppendTo("first", 0).Append([Large()]);
        _scheduler.RunUntilIdle();
        _journal.AppendTo("second", 0).Append([Large(NodeLimits.JournalQueueBytes)]);
        var scheduled = new StreamWrite("scheduled", 0) { Events = { Large() } };
        var opening = new SeriesEntered { Fence = new("series", 1, 0) { Round = scheduled } };
        Assert.False(_journal.HasRoomFor([Large()]));
        Assert.False(_journal.HasRoomFor([opening]));
        Assert.False(_journal.IsFull);

        var bid = _journal.AppendTo("other", 0).Append([new RoundEvent<BidPlaced>()]);
        _scheduler.RunUntilIdle();
        _store.Resolve(1, Fate.Succeeds);
        _scheduler.RunUntilIdle();

        Assert.Equal((true, false), (bid.IsCompleted, first.IsCompleted));
        Finish(Fate.Succeeds, Fate.Succeeds);
        Assert.True(_journal.HasRoomFor([Large()]));
    }

    [Fact]
    public async Task Across_both_lanes_a_stream_holds_what_its_writer_appended_in_order_and_all_that_was_acknowledged()
    {
        var random = new Random(1);
        var large = new byte[NodeLimits.SmallAppendBytes];
        for (var run = 0; run < 300; run++)
        {
            var writers = Enumerable.Range(0, 3).Select(place => _journal.AppendTo($"{run}/{place}", 0)).ToList();
            List<(string Stream, StoredEvent Event, Task<Commit> Fate)> appended = [];
            for (var step = 0; step < 30 || _store.Calls.Count > 0; step++)
            {
                if (step < 30 && random.Next(3) > 0)
                {
                    var writer = writers[random.Next(writers.Count)];
                    var stored = new RoundEvent<BidPlaced> { Entry = random.Next(4) == 0 ? large : [], Bids = step };
                    appended.Add((writer.Stream, stored, writer.Append([stored])));
                }
                else if (_store.Calls.Count > 0)
                {
                    var fate = random.Next(12) == 0 ? Fate.CommitsButReportsFailure : Fate.Succeeds;
                    _store.Resolve(random.Next(_store.Calls.Count), fate);
                }

                _scheduler.RunUntilIdle();
            }

            Assert.All(appended, append => Assert.True(append.Fate.IsCompleted));
            foreach (var stream in appended.GroupBy(append => append.Stream))
            {
                var fates = await Task.WhenAll(stream.Select(append => append.Fate));
                var kept = _store[stream.Key];
                Assert.DoesNotContain(Commit.Conflict, fates);
                Assert.Equal(stream.Take(kept.Count).Select(append => append.Event), kept);
                Assert.DoesNotContain(Commit.Stored, fates.Skip(kept.Count));
            }
        }
    }

    private static RoundEvent<Opened> Large(int bytes = NodeLimits.SmallAppendBytes) =>
        new() { Entry = new byte[bytes] };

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
