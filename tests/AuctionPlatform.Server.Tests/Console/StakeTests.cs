using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class StakeTests
{
    private static readonly string[] Mechanisms = [.. Auctioneer.Mechanisms.Except([Auctioneer.PersonalMechanism])];

    [Fact]
    public void The_most_that_a_bidder_is_told_is_the_most_over_every_number_of_bidders()
    {
        var random = new Random(16);
        var limited = 0;
        for (var run = 0; run < 400; run++)
        {
            var terms = RandomTerms(random, Mechanisms[run % Mechanisms.Length]);
            var fewest = Math.Max(1, terms.MinBids ?? 1);
            var outcomes = Enumerable
                .Range(fewest, terms.Roster!.Count - fewest + 1)
                .Select(bids => Settle(terms, bids, random))
                .ToList();
            var most = outcomes.SelectMany(outcome => outcome.Awards).Max(award => award.Weight);

            var told = MostWeight.NeedsPartitions(terms)
                ? MostWeight.Of(terms, 1, default)
                : MostWeight.Bound(terms, null);

            // Under capacity a rival's bid can bring any capacity, so every weight up to the limit is possible.
            Assert.True(most == told || terms.Mechanism == Auctioneer.CapacityMechanism, $"Run {run} is told {told}.");
            Assert.True(MostWeight.Bound(terms, null) >= most, $"The bound of run {run} is too low.");
            limited += most < terms.Goods.Aggregate(Exact.Zero, (sum, good) => sum + good.Weight) ? 1 : 0;
            foreach (var award in outcomes.SelectMany(outcome => outcome.Awards))
            {
                var quality = terms.Roster.Single(line => line.Bidder == award.Bidder).Quality ?? Exact.One;
                var stake = new Stake(terms, told, quality);
                var ceiling = terms.Direction == Direction.Sale ? stake.At(award.Amount!.Value) : stake.AtReserve;
                Assert.True(Exact.Parse(award.Charge!) <= Exact.Parse(ceiling), $"A charge of run {run} is too high.");
            }
        }

        Assert.InRange(limited, 100, 399);
    }

    [Fact]
    public void A_sum_becomes_the_greatest_capacity_with_which_no_more_is_owed()
    {
        var random = new Random(17);
        var terms = new RoundTerms
        {
            Mechanism = "capacity",
            Decimals = 6,
            Goods = [new("most", 500), new("some", 0.25m)],
        };
        for (var run = 0; run < 200; run++)
        {
            var stake = Stake.Of(terms with { Roster = [new("acme", random.Next(1, 9) / 4m)] }, "acme");
            Exact amount = random.Next(1, 900) / 100m;
            Exact sum = random.Next(1, 3_000);

            var capacity = stake.CapacityFor(sum, amount);

            Assert.True(Exact.Parse(stake.Within(capacity).At(amount)) <= sum);
            Assert.True(capacity == stake.Weight || Exact.Parse(stake.Within(capacity + 0.01m).At(amount)) > sum);
        }
    }

    [Theory]
    [InlineData("85", null, null, "0.1", "850 times the reserve")]
    [InlineData("85", "0.85", null, "0", "100 times your standing bid")]
    [InlineData("85", null, "0.85", "0", "100 times your last bid in a round like this")]
    [InlineData("0.6", null, null, "80", "only 1/133 of the reserve")]
    [InlineData("0", null, null, "80", "nothing at all, against the reserve")]
    [InlineData("0.99", null, null, "0.1", null)]
    [InlineData("80", "85", null, "0.1", null)]
    [InlineData("85", null, null, "0", null)]
    public void An_amount_ten_times_off_is_questioned(
        string amount,
        string? standing,
        string? last,
        string reserve,
        string? expected
    )
    {
        var odd = OddAmount.Find(Exact.Parse(amount), Parse(standing), Parse(last), Parse(reserve));

        Assert.Equal(expected, odd is null ? null : $"{odd.Comparison} {odd.UsualName}");

        static Exact? Parse(string? text) => text is null ? (Exact?)null : Exact.Parse(text);
    }

    [Theory]
    [InlineData("click", "12 clicks", "Clicks")]
    [InlineData("clicks", "12 clicks", "Clicks")]
    [InlineData("machine day", "12 machine days", "Machine days")]
    [InlineData("delivery", "12 deliveries", "Deliveries")]
    [InlineData("box", "12 boxes", "Boxes")]
    [InlineData("kg", "12 kg", "Weight (kg)")]
    [InlineData("m²", "12 m²", "Weight (m²)")]
    [InlineData("1000 views", "12 × 1000 views", "Weight (1000 views)")]
    [InlineData(null, "weight 12", "Weight")]
    public void A_word_takes_its_plural_and_a_symbol_does_not(string? unit, string weight, string heading) =>
        Assert.Equal((weight, heading), (UnitWords.Weight("12", unit), UnitWords.Heading(unit)));

    private static RoundTerms RandomTerms(Random random, string mechanism)
    {
        var isSale = random.Next(3) > 0;
        var invited = random.Next(1, 8);
        return new()
        {
            Mechanism = mechanism,
            Direction = isSale ? Direction.Sale : Direction.Procurement,
            Reserve = isSale ? 1 : 9,
            Goods =
            [
                .. Enumerable.Range(0, random.Next(1, 8)).Select(good => new Good($"g{good}", random.Next(40) / 4m)),
            ],
            Roster =
            [
                .. Enumerable
                    .Range(0, invited)
                    .Select(bidder => new RosterLine($"b{bidder}", isSale ? random.Next(1, 9) / 4m : (Exact?)null)),
            ],
            MinBids = random.Next(invited + 1),
            MaxWinners = random.Next(3) == 0 ? random.Next(1, 5) : null,
            MaxWeight = random.Next(3) == 0 ? random.Next(3, 20) : (Exact?)null,
        };
    }

    private static Outcome Settle(RoundTerms terms, int bids, Random random) =>
        Auctioneer.Settle(
            new(
                terms,
                [
                    .. terms
                        .Roster!.Take(bids)
                        .Select(line => new Bid(line.Bidder, random.Next(100, 900) / 100m, line.Quality)),
                ]
            )
        );
}
