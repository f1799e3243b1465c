using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Server.Tests.Stored;

public sealed class LargeListTests(Platform platform)
{
    [Fact]
    public async Task Lists_share_one_copy_of_a_large_rounds_goods_until_the_round_changes()
    {
        var node = await platform.SharedNodeAsync();
        using var queries = new RoundQueries(node.Node.Services.GetRequiredService<Database>());
        var round = TestNode.Round([.. Enumerable.Range(1, 500).Select(weight => (decimal)weight)]);
        await node.Operator.CreateRoundAsync(round);
        await Wait.UntilAsync("the round is listed", async () => await IsProjectedAsync("round.created"));

        var listed = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => ListAsync()));

        Assert.Equal(round.Goods, listed[0].Goods);
        Assert.All(listed, view => Assert.Same(listed[0].Goods, view.Goods));

        Good[] goods = [.. round.Goods.Reverse()];
        await node.Operator.AmendAsync(round.Id!, new("Reordered") { Goods = goods });
        await Wait.UntilAsync("the change is listed", async () => await IsProjectedAsync("round.amended"));

        var amended = await ListAsync();
        Assert.Equal(goods, amended.Goods);
        Assert.Equal("Reordered", Assert.Single(amended.Amendments!).Reason);

        async Task<bool> IsProjectedAsync(string type) =>
            await node.SqlAsync($"select 1 from auction.feed where round = '{round.Id}' and type = '{type}'") is [_];

        async Task<RoundView> ListAsync() =>
            (await queries.ListAsync(new(null, null, round.Id), new(null, 10), DateTimeOffset.UtcNow)).Items.Single();
    }
}
