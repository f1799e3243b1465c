using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using static AuctionPlatform.Server.Tests.Repeating.SeriesSteps;

namespace AuctionPlatform.Server.Tests.Repeating;

public sealed class SeriesLimitTests(Platform platform)
{
    [Fact]
    public async Task Large_terms_end_a_page_of_the_list_early_and_never_pile_up_behind_the_last_summary()
    {
        var node = await platform.SharedNodeAsync();

        // They come last in the list, where they cut no other test's page short.
        var prefix = TestNode.NewId("zzz");
        var large = Search() with { Id = $"{prefix}-1", Goods = GoodsOf(10_000) };
        await node.Operator.CreateSeriesAsync(large);
        await node.Operator.CreateSeriesAsync(Search() with { Id = $"{prefix}-2" });

        await node.Operator.AmendSeriesAsync(large.Id, new() { Title = "Next week" });

        var page = await node.Operator.ListSeriesAsync(after: prefix);
        Assert.Equal((large.Id, large.Id), (Assert.Single(page.Items).Id, page.Next));
        Assert.Equal(
            ["series_summed", "series_summed"],
            await node.SqlAsync($"select type from auction.mt_events where stream_id = 'series/{large.Id}'")
        );
    }

    [Theory]
    [InlineData(2, SeriesLimits.DrawsInBatch)]
    [InlineData(SeriesLimits.GoodsOfDraw, 102)]
    public async Task A_batch_takes_fewer_draws_that_bring_many_goods(int goods, int drawsInBatch)
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.Operator.CreateSeriesAsync(Search())).Id;
        using var series = new LiveSeries(id, node.Node.Services.GetRequiredService<SeriesServices>());
        await series.RunAsync([new ViewSeries()]);
        var waiting = new Gathering<DrawCommand, RoundView>(LiveSeries.MostItemsInCommit, series.ItemsOf);
        var draw = new DrawCommand(new() { Goods = GoodsOf(goods) });
        var answers = Enumerable.Range(0, 300).Select(_ => waiting.Add(draw)).ToList();

        await waiting.AnswerSomeAsync(taken =>
            Task.FromResult(taken.Select(_ => new Domain.Result<RoundView>()).ToArray())
        );

        Assert.Equal(drawsInBatch, answers.Count(answer => answer.IsCompleted));
    }

    [Fact]
    public async Task A_report_bills_the_draws_of_more_batches_than_are_opened_at_once()
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.Operator.CreateSeriesAsync(Search())).Id;
        var bidder = await node.AdvertiserAsync(id, 3);
        List<NewDelivery> clicks = [];
        while (clicks.Count < 34)
        {
            var draw = await node.Operator.DrawAsync(id);
            clicks.Add(new(draw.Id, draw.Id, bidder.Id, 1));
        }

        var answers = await node.Operator.DeliverAsync(clicks);

        Assert.Equal(Enumerable.Repeat<string?>("0.10", clicks.Count), answers.Items.Select(answer => answer.Amount));
    }

    private static Good[] GoodsOf(int count) => [.. Enumerable.Range(0, count).Select(good => new Good($"g{good}", 1))];
}
