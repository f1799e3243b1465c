using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Web.WebConsole.Outcomes;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class ExplanationTests
{
    [Fact]
    public void The_steps_of_a_payment_add_up_to_it_and_cover_the_bundle()
    {
        foreach (var (auction, outcome, weights) in Auctions())
        {
            var ranked = outcome.Awards.Select(award => new RankedBidder(
                award.Bidder,
                award.Bidder[^1],
                award.Capacity
            ));
            var byRank = auction.Mechanism == "capacity" ? Capacities.WeightsByRank(auction, 1, [.. ranked]) : null;
            Assert.All(outcome.Awards, award =>
            {
                var steps = PaymentStep.Of(award, outcome, auction, weights, byRank)!;
                Assert.Equal(award.Payment, Words.Total(steps.Select(step => step.Cost)));
                Assert.Equal(award.Weight, Words.Total(steps.Select(step => step.To - step.From)));
                Assert.Null(PaymentStep.Of(award, Settlement.PrivateCopy(outcome, award.Bidder), auction, weights));
            });
        }
    }

    [Fact]
    public void A_good_that_ends_the_envy_is_named_for_every_pair_of_winners_exactly_when_the_certificate_says_EF1()
    {
        var verdicts = new HashSet<bool>();
        foreach (var (auction, outcome, weights) in Auctions().Where(drawn => drawn.Item1.Mechanism != "capacity"))
        {
            var winners = outcome.Awards.Take(outcome.WinnersUnder(auction)).ToList();
            var pairs = winners.SelectMany(own => winners.Select(other => Envy.Between(own, other, weights))).ToList();
            Assert.Equal(outcome.Certificate.Ef1, pairs.All(envy => !envy.Exists || envy.Removed is not null));
            verdicts.Add(outcome.Certificate.Ef1);
        }

        Assert.Equal(2, verdicts.Count);
    }

    [Theory]
    [InlineData("1234.5", "EUR", "1,234.50 EUR")]
    [InlineData("1000", "EUR", "1,000.00 EUR")]
    [InlineData("0.00125", "EUR", "0.00125 EUR")]
    [InlineData("1234.5", null, "1,234.5")]
    public void Money_is_padded_but_never_rounded(string amount, string? currency, string expected) =>
        Assert.Equal(expected, Words.Money(Exact.Parse(amount), new() { Goods = [], Currency = currency }));

    [Fact]
    public void Every_mechanism_is_offered() =>
        Assert.Equal(Auctioneer.Mechanisms.Order(), MechanismChoice.All.Select(choice => choice.Name).Order());

    private static IEnumerable<(Auction, Outcome, GoodWeights)> Auctions()
    {
        var random = new Random(7);
        for (var run = 0; run < 700; run++)
        {
            var mechanism = Auctioneer.Mechanisms[run % Auctioneer.Mechanisms.Count];
            var isPersonal = mechanism == Auctioneer.PersonalMechanism;
            var isSale = isPersonal || random.Next(3) > 0;
            Good[] goods =
            [
                .. Enumerable.Range(0, random.Next(1, 8)).Select(good => new Good($"g{good}", random.Next(10))),
            ];
            Bid[] bids =
            [
                .. Enumerable
                    .Range(0, random.Next(1, 6))
                    .Select(bidder => new Bid(
                        $"b{bidder}",
                        random.Next(8),
                        isSale && !isPersonal && random.Next(2) == 0 ? random.Next(1, 9) / 4m : (Exact?)null,
                        isPersonal ? goods.ToDictionary(good => good.Id, _ => (Exact)random.Next(1, 5)) : null
                    )
                    {
                        Capacity = mechanism == "capacity" ? random.Next(1, 20) : (Exact?)null,
                        Bonus = isSale ? (Exact?)null : random.Next(3),
                    }),
            ];
            var auction = new Auction
            {
                Mechanism = mechanism,
                Goods = goods,
                Bids = bids,
                Direction = isSale ? Direction.Sale : Direction.Procurement,
                Reserve = isSale ? random.Next(4) : 6,
                MaxWinners = !isPersonal && random.Next(3) == 0 ? random.Next(1, 4) : null,
                MaxWeight = !isPersonal && random.Next(3) == 0 ? random.Next(1, 15) : (Exact?)null,
            };
            yield return (
                auction,
                Auctioneer.Settle(auction),
                new(
                    auction,
                    bids.Select(bid => new RosterLine(bid.Bidder, bid.Quality, bid.Weights) { Bonus = bid.Bonus })
                )
            );
        }
    }
}
