using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Retention;

public sealed class PruneUnderWayTests(Platform platform)
{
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
        var hash = new string('0', 64);

        await node.Operator.PruneAsync(new(before, await node.Operator.GetLedgerCheckpointAsync(), hash, hash));

        (await FirstEntryOfAsync(ended)).IsProblem(410, "round_pruned");
        Assert.Equal(200, (await FirstEntryOfAsync(open)).Status);
        Assert.NotEmpty(
            await node.SqlAsync($"select version from auction.mt_events where stream_id = 'round/{ended}'")
        );

        Task<RawReply> FirstEntryOfAsync(string id) =>
            node.SendAsync("GET", $"/v1/rounds/{id}?at=1", TestNode.OperatorKey);
    }
}
