namespace AuctionPlatform.Mechanisms.Tests;

public sealed class PositionsTests
{
    [Fact]
    public void The_best_bids_get_one_each_of_the_heaviest_goods_that_fit()
    {
        var random = new Random(5);
        for (var i = 0; i < 1_000; i++)
        {
            var auction = Integral.Draw(random, "positions");
            var outcome = Auctioneer.Settle(auction);
            var awarded = auction
                .Goods.Where(good => !(good.Weight > auction.MaxWeight))
                .OrderByDescending(good => good.Weight)
                .Take(Math.Min(outcome.Awards.Count, auction.MaxWinners ?? int.MaxValue))
                .Select(good => good.Id)
                .ToList();

            Assert.Equal(
                outcome.Awards.Select((_, rank) => awarded.ElementAtOrDefault(rank)),
                outcome.Awards.Select(award => award.Goods.SingleOrDefault())
            );
            Assert.Equal(auction.Goods.Select(good => good.Id).Except(awarded), outcome.Unallocated);
            Assert.True(outcome.Certificate is { Ef1: true, Efx: true });
        }
    }

    [Fact]
    public void No_bidder_gains_by_another_amount()
    {
        var random = new Random(6);
        var auctions = Enumerable.Range(0, 60).Select(_ => Integral.Draw(random, "positions"));

        Assert.DoesNotContain(auctions, auction => Integral.SomeoneGains(auction, Integral.ByLibrary));
    }

    [Fact]
    public void Each_slot_costs_the_clicks_that_it_takes_from_those_below()
    {
        var auction = new Auction(Make.Terms("positions", [20, 100, 50]) with { MaxWinners = 2 }, Make.Bids(4, 3, 1));

        var outcome = Auctioneer.Settle(auction);

        Assert.Equal([(3 * 50) + (1 * 50), 1 * 50, 0], outcome.Awards.Select(award => award.Payment));
        Assert.Equal(["g0"], outcome.Unallocated);
    }
}
