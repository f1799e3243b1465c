using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Access;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Stored;

public sealed class TamperTests(Platform platform)
{
    // Each edits the round whose stream is THIS: opened, then three bids.
    private static readonly string[] Edits =
    [
        "update auction.mt_events set data = replace(data::text, 'round-robin', 'efx')::jsonb where THIS and version = 1",
        "update auction.mt_events set data = replace(data::text, 'bidder-', 'bidden-')::jsonb where THIS and version = 3",
        "update auction.mt_events set data = data || (select jsonb_build_object('secret', data -> 'secret') from auction.mt_events where THIS and version = 2) where THIS and version = 4",
        "update auction.mt_events set data = data - 'request' where THIS and version = 4",
        """update auction.mt_events set data = data || '{"bids": "many"}' where THIS and version = 4""",
        "update auction.mt_events set data = '[1]' where THIS and version = 1",
        "update auction.mt_events set data = 'null' where THIS and version = 1",
        "update auction.mt_events set type = 'round_withdrawn' where THIS and version = 4",
        "update auction.mt_events set type = 'round_opened' where THIS and version = 4",
        "update auction.mt_events set type = 'something_else' where THIS and version = 2",
        "update auction.mt_events set is_archived = true where THIS and version = 4",
        "update auction.mt_events set version = -version where THIS and version in (2, 3); update auction.mt_events set version = 5 + version where THIS and version < 0",
        "delete from auction.mt_events where THIS and version = 3",
        "delete from auction.mt_events where THIS and version = 4",
        "delete from auction.mt_events where THIS",
    ];

    [Fact]
    public async Task An_edited_row_stops_its_round_from_loading_replaying_or_being_signed_and_other_rounds_go_on()
    {
        await using var before = await platform.StartNodeAsync();
        var bidder = await before.NewBidderAsync();
        var ids = await Task.WhenAll(Edits.Select(_ => RoundWithBidsAsync(before, bidder)));
        var intact = await RoundWithBidsAsync(before, bidder);
        await before.Operator.ListRoundsAsync();
        foreach (var (id, edit) in ids.Zip(Edits))
        {
            await before.SqlAsync(edit.Replace("THIS", $"stream_id = 'round/{id}'", StringComparison.Ordinal));
            await RefusedAsync(409, "round_damaged", () => before.Operator.ReplayAsync(id));
        }

        await using var node = await before.RestartAsync();
        foreach (var id in ids)
        {
            await RefusedAsync(409, "round_damaged", () => node.ClientFor(bidder.Key).BidAsync(id, 9));
            await RefusedAsync(409, "round_damaged", () => node.Operator.CloseAsync(id));
            await RefusedAsync(409, "round_damaged", () => node.Operator.GetAuditBundleAsync(id));
            Assert.Contains(NodeLogs.Lines, line => line.Contains($"Round {id} was changed", StringComparison.Ordinal));
        }

        await ReadModelRebuild.RunAsync(node.Node.Services.GetRequiredService<Database>());
        await node.Operator.CloseAsync(intact);
        Assert.Equal(intact, Assert.Single((await node.Operator.GetStatementAsync(bidder.Id)).Items).Round);
        Assert.Contains((await node.Operator.ListRoundsAsync()).Items, round => round.Id == intact);
    }

    [Fact]
    public async Task A_row_edited_while_its_round_is_in_memory_is_neither_shown_nor_settled_on()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        var id = await RoundWithBidsAsync(node, bidder);
        await node.SqlAsync(
            $"update auction.mt_events set data = replace(data::text, 'bidder-', 'bidden-')::jsonb where stream_id = 'round/{id}' and version = 4"
        );

        await RefusedAsync(409, "round_damaged", () => bidder.Client.GetMyBidAsync(id));
        await RefusedAsync(409, "round_damaged", () => node.Operator.GetEventsAsync(id));
        await RefusedAsync(409, "round_damaged", () => node.Operator.CloseAsync(id));
        Assert.Empty(
            await node.SqlAsync(
                $"select type from auction.mt_events where stream_id = 'round/{id}' and type = 'round_settled'"
            )
        );
    }

    [Fact]
    public async Task A_key_hash_copied_into_another_bidders_row_opens_nothing()
    {
        await using var before = await platform.StartNodeAsync();
        var victim = await before.NewBidderAsync();
        var forged = $"bidder.{victim.Id}.chosen";
        await before.SqlAsync(
            $"update auction.mt_events set data = replace(data::text, '{Keys.Hash(victim.Key)}', '{Keys.Hash(forged)}')::jsonb"
        );

        await using var node = await before.RestartAsync();

        await RefusedAsync(401, "invalid_key", () => node.ClientFor(forged).ListRoundsAsync());
        await RefusedAsync(409, "bidder_damaged", () => node.Operator.RotateKeyAsync(victim.Id));
    }

    private static async Task<string> RoundWithBidsAsync(TestNode node, TestAccount bidder)
    {
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(3, 1))).Id;
        await Task.WhenAll(Enumerable.Range(1, 3).Select(amount => bidder.Client.BidAsync(id, amount)));
        return id;
    }
}
