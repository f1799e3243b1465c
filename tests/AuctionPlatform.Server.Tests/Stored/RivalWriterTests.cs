using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Access;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Tests.Repeating;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace AuctionPlatform.Server.Tests.Stored;

/// <summary>Two writers that each believe an outdated state, as two activations or two nodes may for a moment.</summary>
public sealed class RivalWriterTests(Platform platform)
{
    [Fact]
    public async Task No_entry_slips_in_behind_a_series_first_draws_from_another_node()
    {
        await using var node = await platform.StartNodeAsync();
        var id = (await node.Operator.CreateSeriesAsync(SeriesSteps.Search())).Id;
        using var drawer = await LoadAsync(node, id, NewJournal(node));
        using var pauser = await LoadAsync(node, id, NewJournal(node));
        await using var held = await node.BeginAsync(
            $"select from auction.mt_streams where id = 'series/{id}' for update"
        );

        var drawn = DrawAsync(drawer);
        await node.UntilWaitingAsync("transactionid");
        var paused = PauseAsync(pauser);
        await node.UntilWaitingAsync("tuple");
        await held.CloseAsync();

        Assert.Equal((Commit.Stored, Commit.Conflict), (await drawn, await paused));
        Assert.Equal(SeriesStatus.Paused, (await node.Operator.PauseSeriesAsync(id)).Status);
    }

    [Fact]
    public async Task Of_an_entry_and_a_draw_that_meet_in_one_commit_only_the_first_is_stored()
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.Operator.CreateSeriesAsync(SeriesSteps.Search())).Id;
        var oneAtATime = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;
        var journal = NewJournal(node, oneAtATime);
        using var drawer = await LoadAsync(node, id, journal);
        using var pauser = await LoadAsync(node, id, journal);

        var fates = await new TaskFactory(oneAtATime)
            .StartNew(() => Task.WhenAll(PauseAsync(pauser), DrawAsync(drawer)), CancellationToken.None)
            .Unwrap();

        Assert.Equal([Commit.Stored, Commit.Conflict], fates);
    }

    [Fact]
    public async Task A_change_is_no_repeat_once_a_rival_has_undone_it()
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.NewBidderAsync()).Id;
        var rival = new AccountLog(node.Node.Services.GetRequiredService<StreamServices>(), Role.Bidder, id);
        await rival.LoadAsync();
        await node.Operator.SuspendAsync(id);

        var refusal = await rival.RunAsync(() => rival.Decide(new Resumed(DateTimeOffset.UtcNow), null));

        Assert.Null(refusal);
        Assert.Equal(
            [typeof(Registered), typeof(Suspended), typeof(Resumed)],
            rival.History.Select(entry => entry.GetType())
        );
    }

    [Fact]
    public async Task A_standing_bid_does_not_outlive_an_erasure_that_its_node_had_not_heard_of()
    {
        var node = await platform.SharedNodeAsync();
        var services = node.Node.Services;
        var id = (await node.Operator.CreateSeriesAsync(SeriesSteps.Search())).Id;
        var bidder = await node.NewBidderAsync();
        var trusted = await services.GetRequiredService<Authenticator>().AuthenticateAsync(bidder.Key);
        await node.Operator.EraseAccountAsync(Role.Bidder, bidder.Id);

        var late = await services.GetRequiredService<SeriesService>().BidAsync(trusted.Value!, id, new(2), null, null);

        Assert.Equal(("invalid_key", 0), (late.Refusal?.Code, (await node.Operator.GetSeriesAsync(id)).BidCount));
    }

    private static Journal NewJournal(TestNode node, TaskScheduler? scheduler = null) =>
        new(node.Node.Services.GetRequiredService<IEventStore>(), NullLogger<Journal>.Instance, scheduler);

    private static async Task<SeriesWriter> LoadAsync(TestNode node, string id, Journal journal)
    {
        var services = node.Node.Services.GetRequiredService<SeriesServices>();
        var streams = services.Streams with { Journal = journal };
        return (await SeriesWriter.LoadAsync(streams, services.Log, services.Draws, id))!;
    }

    private static Task<Commit> PauseAsync(SeriesWriter writer)
    {
        writer.Add(new SeriesPaused(writer.State.Id, writer.State.Size, writer.State.LastAt));
        return writer.CommitAsync(nextOpening: null);
    }

    private static Task<Commit> DrawAsync(SeriesWriter writer)
    {
        var series = writer.State;
        var batch = DrawBatch.Of(series, writer.Batches, series.LastAt.AddSeconds(1));
        var entry = new DrawEntry(SeriesIds.NewDraw(series.Id, batch.Index, place: 0));
        var played = series.Draws.Play(series, batch, entry, _ => null, bid => writer.SecretOf(bid).Amount);
        return writer.CommitAsync(batch, [(entry, played)], ownIds: []);
    }
}
