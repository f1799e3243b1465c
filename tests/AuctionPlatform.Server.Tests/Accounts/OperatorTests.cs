using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server.Tests.Support;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Accounts;

public sealed class OperatorTests(Platform platform)
{
    [Fact]
    public async Task Only_the_first_operator_manages_the_others()
    {
        var node = await platform.SharedNodeAsync();
        var (desk, other) = (await node.JoinAsync(Role.Operator), await node.JoinAsync(Role.Operator));
        var (auditor, bidder) = (await node.NewAuditorAsync(), await node.NewBidderAsync());

        foreach (var client in new[] { desk.Client, auditor.Client, bidder.Client })
        {
            await RefusedAsync(403, "wrong_role", () => client.CreateOperatorAsync(TestNode.NewId("desk")));
            await RefusedAsync(403, "wrong_role", () => client.DeleteOperatorAsync(other.Id));
            await RefusedAsync(403, "wrong_role", () => client.ReplaceKeyAsync(Role.Operator, other.Id));
            await RefusedAsync(403, "wrong_role", () => client.SetEmailAsync(Role.Operator, other.Id, null));
        }

        await RefusedAsync(403, "wrong_role", () => bidder.Client.ListOperatorsAsync());
        Assert.Equal(other.Id, (await auditor.Client.ListOperatorsAsync(after: other.Id[..^1])).Items[0].Id);
        await RefusedAsync(409, "operator_exists", () => node.Operator.CreateOperatorAsync("Operator"));
        await RefusedAsync(404, "operator_not_found", () => node.Operator.DeleteOperatorAsync("operator"));
    }

    [Fact]
    public async Task A_removed_operators_key_ends_and_its_deeds_keep_its_name()
    {
        var node = await platform.SharedNodeAsync();
        var desk = await node.JoinAsync(Role.Operator);
        var bidder = await desk.Client.CreateBidderAsync(TestNode.NewId("bidder"));
        await desk.Client.SuspendAsync(bidder.Id);
        await node.Operator.ResumeAsync(bidder.Id);

        await node.Operator.DeleteOperatorAsync(desk.Id);

        await RefusedAsync(401, "invalid_key", () => desk.Client.ListRoundsAsync());
        Assert.Equal(
            [$"{desk.Id} bidder.registered", $"{desk.Id} bidder.suspended", "operator bidder.resumed"],
            await node.Operator.DeedsAsync(bidder.Id)
        );
        Assert.Equal(
            ["operator operator.registered", $"{desk.Id} operator.invitation-redeemed", "operator operator.removed"],
            await node.Operator.DeedsAsync(desk.Id)
        );
    }

    [Fact]
    public async Task The_first_operators_entries_have_only_the_fields_of_the_first_release()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        await node.Operator.RotateKeyAsync(bidder.Id);
        await node.Operator.SuspendAsync(bidder.Id);

        var fields = await node.SqlAsync(
            "select distinct jsonb_object_keys((data ->> 'entry')::jsonb) from auction.mt_events "
                + $"where stream_id = 'bidder/{bidder.Id}' order by 1"
        );

        Assert.Equal(["at", "keyHash", "name", "type"], fields);
    }
}
