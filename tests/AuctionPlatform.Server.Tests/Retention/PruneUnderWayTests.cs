using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Retention;

public sealed class PruneUnderWayTests(Platform platform)
{
    private static readonly string AnyHash = new('0', 64);

    [Fact]
    public async Task A_pruned_rounds_first_entries_are_gone_while_their_rows_still_wait()
    {
        var clock = new JumpingClock();
        await using var node = await platform.StartNodeAsync(clock);
        var ended = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        var open = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        await node.Operator.CancelAsync(ended);
        var before = new Clock(clock).Now.AddSeconds(1);
        clock.Jump(PruneSteps.PastKeeping);
        await using var held = await node.BeginAsync(ReadModelRebuild.TakeLockInTransaction);

        await node.Operator.PruneAsync(new(before, await node.Operator.GetLedgerCheckpointAsync(), AnyHash, AnyHash));

        (await FirstEntryOfAsync(ended)).IsProblem(410, "round_pruned");
        Assert.Equal(200, (await FirstEntryOfAsync(open)).Status);
        Assert.NotEmpty(
            await node.SqlAsync($"select version from auction.mt_events where stream_id = 'round/{ended}'")
        );

        Task<RawReply> FirstEntryOfAsync(string id) =>
            node.SendAsync("GET", $"/v1/rounds/{id}?at=1", TestNode.OperatorKey);
    }

    [Fact]
    public async Task A_round_that_was_changed_after_it_was_archived_stops_the_prune_until_its_rows_are_back()
    {
        var clock = new JumpingClock();
        await using var node = await platform.StartNodeAsync(clock);
        var round = await node.InstantRoundAsync();
        var totals = await node.TotalsAsync();
        var before = new Clock(clock).Now.AddSeconds(1);
        clock.Jump(PruneSteps.PastKeeping);
        var archived = await node.Operator.GetLedgerCheckpointAsync();
        await node.SqlAsync(
            $"""
            create table public.dump as select * from auction.mt_events where stream_id = 'round/{round}';
            delete from auction.mt_events where stream_id = 'round/{round}';
            """
        );

        await node.Operator.PruneAsync(new(before, archived, AnyHash, AnyHash));
        await Wait.UntilAsync("the prune stops", async () => (await LatestAsync()).Fault is not null);
        Assert.Contains(round, (await LatestAsync()).Fault, StringComparison.Ordinal);

        await node.SqlAsync("insert into auction.mt_events table public.dump");
        await Wait.UntilAsync("the prune ends", async () => (await LatestAsync()).Finished);
        Assert.Equal(1, (await LatestAsync()).Rounds);
        Assert.Equal(totals, await node.TotalsAsync());

        async Task<PruneView> LatestAsync() => (await node.Operator.GetPruneStatusAsync()).Latest!;
    }
}
