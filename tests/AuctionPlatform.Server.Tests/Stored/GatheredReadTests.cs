using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Server.Tests.Stored;

public sealed class GatheredReadTests(Platform platform)
{
    [Fact]
    public async Task Streams_that_are_read_together_are_those_that_Marten_reads_or_are_left_to_it()
    {
        await using var node = await platform.StartNodeAsync();
        var bidder = await node.NewBidderAsync();
        var (brief, cut, holed, lengthy) = (
            await RoundAsync(2),
            await RoundAsync(2),
            await RoundAsync(2),
            await RoundAsync(16)
        );
        var heavy = await node.Operator.CreateRoundAsync(
            TestNode.Round([.. Enumerable.Range(1, 5_000).Select(weight => (decimal)weight)])
        );
        var packed = await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Bids = [new("acme", 2)] });
        await node.SqlAsync(
            $"delete from auction.mt_events where (stream_id, version) in (('{cut}', 3), ('{holed}', 2))"
        );
        await node.SqlAsync($"update auction.mt_streams set version = 2 where id = '{holed}'");
        var database = node.Node.Services.GetRequiredService<Database>();
        var reads = new GatheredReads(database);
        string[] whole = [brief, $"bidder/{bidder.Id}", brief];
        string[] others = [cut, holed, lengthy, $"round/{heavy.Id}", $"round/{packed.Id}", "round/none"];

        var read = await Task.WhenAll(whole.Concat(others).Select(reads.ReadIfShortAsync));

        foreach (var (stream, events) in whole.Zip(read))
        {
            var alone = await new PostgresEventStore(database).ReadAsync(stream);
            Assert.Equal(alone.Select(Fields), events!.Select(Fields));
        }

        Assert.All(read.Skip(whole.Length), Assert.Null);

        static string Fields(StoredEvent stored) =>
            $"{stored.Type} {stored.Bids} {Asserts.Json(new[] { stored.Entry, stored.Secret, stored.Request, stored.Tag })}";

        async Task<string> RoundAsync(int bids)
        {
            var round = await node.Operator.CreateRoundAsync(TestNode.Round(1));
            for (var amount = 1; amount <= bids; amount++)
            {
                await bidder.Client.BidAsync(round.Id, amount);
            }

            return $"round/{round.Id}";
        }
    }
}
