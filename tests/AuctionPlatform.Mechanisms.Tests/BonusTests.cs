namespace AuctionPlatform.Mechanisms.Tests;

public sealed class BonusTests
{
    public static TheoryData<string> Mechanisms => [.. Make.CommonMechanisms, "positions"];

    [Theory]
    [MemberData(nameof(Mechanisms))]
    public void Bids_rank_by_amount_less_bonus_and_are_paid_the_integral(string mechanism)
    {
        var random = new Random(4);
        for (var i = 0; i < 25; i++)
        {
            var auction = Integral.Draw(random, mechanism);
            var awards = Auctioneer.Settle(auction).Awards;

            Assert.Equal(Integral.Ranking(auction), awards.Select(award => Make.Place(award.Bidder)));
            foreach (var award in awards)
            {
                // The bidder stands at every amount that counts, so each rank keeps its weight.
                var bidder = Make.Place(award.Bidder);
                decimal WeightIn(Auction changed) =>
                    Array.IndexOf(Integral.Ranking(changed), bidder) is >= 0 and var rank
                        ? CapacityOracle.Of(awards[rank].Weight)
                        : 0;

                Assert.Equal(Integral.Payment(auction, bidder, WeightIn), CapacityOracle.Of(award.Payment));
            }
        }
    }

    [Fact]
    public void A_step_is_paid_the_rivals_amount_less_its_bonus_plus_ones_own_and_at_most_the_reserve()
    {
        var terms = Make.Terms("ef1", [10]) with { Direction = Direction.Procurement, Reserve = 9, MaxWinners = 1 };
        Exact? Paid(Exact bonus) =>
            Auctioneer
                .Settle(new Auction(terms, [new("plain", 6) { Bonus = 1 }, new("good", 7) { Bonus = bonus }]))
                .Awards.Single(award => award.Bidder == "good")
                .Payment;

        Assert.Equal([0, 80, 90], [Paid(2), Paid(3), Paid(20)]);
    }

    [Theory]
    [InlineData(Direction.Sale, 1, "is only for procurement")]
    [InlineData(Direction.Procurement, -1, "must not be negative")]
    public void A_bonus_that_cannot_count_is_refused(Direction direction, int bonus, string cause)
    {
        var terms = Make.Terms("ef1", [1]) with { Direction = direction, Reserve = 1 };
        var auction = new Auction(terms, [new Bid("acme", 1) { Bonus = bonus }]);

        Assert.Contains(cause, Assert.Throws<InvalidAuctionException>(() => Auctioneer.Settle(auction)).Message);
    }
}
