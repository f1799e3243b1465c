using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Routes;

/// <summary>The lists that are chosen by period or by who bid.</summary>
public sealed class PeriodTests(Platform platform)
{
    [Fact]
    public async Task Any_periods_charges_are_the_awards_settled_in_it_and_its_totals_are_their_sums()
    {
        var node = await platform.SharedNodeAsync();
        var random = new Random(16);
        string[] currencies = [TestNode.NewId("money"), TestNode.NewId("money")];
        string[] bidders = [TestNode.NewId("a"), TestNode.NewId("b"), TestNode.NewId("c")];
        List<(string Round, DateTimeOffset At, string? Currency, Direction Direction, Award Award)> awards = [];
        for (var run = 0; run < 8; run++)
        {
            var isSale = run % 4 > 0;
            var round = await node.Operator.CreateRoundAsync(
                TestNode.Round(7.25m, 3, 1) with
                {
                    Currency = currencies[run % 2],
                    Direction = isSale ? Direction.Sale : Direction.Procurement,
                    Reserve = isSale ? 0.333m : 10,
                    Bids =
                    [
                        .. bidders
                            .Take(2 + random.Next(2))
                            .Select(bidder => new Bid(bidder, random.Next(1000, 9000) / 1000m)),
                    ],
                }
            );
            var at = EntryText.Read((await node.Operator.GetEventsAsync(round.Id)).Items[^1].Entry).At;
            awards.AddRange(
                round.Outcome!.Awards.Select(award => (round.Id, at, round.Currency, round.Direction, award))
            );
        }

        for (var run = 0; run < 12; run++)
        {
            // Each end is a time of settlement or the least step after one, where an error by one would show.
            var ends = random
                .GetItems([.. awards.Select(award => award.At)], 2)
                .Select(at => at.AddTicks(random.Next(2)))
                .Order()
                .ToList();
            var query = new ChargeQuery
            {
                Period = new(ends[0], ends[1]),
                Bidder = run % 2 == 0 ? bidders[run % 3] : null,
            };
            var expected = awards
                .Where(one =>
                    one.At >= ends[0] && one.At < ends[1] && (query.Bidder ?? one.Award.Bidder) == one.Award.Bidder
                )
                .ToList();

            var (lines, totals) = await ReadAsync(node, query, limit: query.Bidder is null ? 500 : 2);

            Assert.Equal(
                expected.Select(one => (one.Round, one.At, one.Award.Bidder, one.Award.Weight, one.Award.Charge!)),
                lines
                    .Where(line => currencies.Contains(line.Currency))
                    .Select(line => (line.Round, line.At, line.Bidder, line.Weight, line.Charge))
            );
            Assert.Equal(
                expected
                    .GroupBy(one => (one.Currency, one.Direction))
                    .Select(alike =>
                        (
                            alike.Key,
                            (long)alike.Count(),
                            alike.Aggregate(Exact.Zero, (sum, one) => sum + Exact.Parse(one.Award.Charge!))
                        )
                    )
                    .ToHashSet(),
                totals
                    .Where(total => currencies.Contains(total.Currency))
                    .Select(total => ((total.Currency, total.Direction), total.Awards, Exact.Parse(total.Charge)))
                    .ToHashSet()
            );
        }
    }

    [Fact]
    public async Task A_bidder_gets_its_own_charges_and_no_others()
    {
        var node = await platform.SharedNodeAsync();
        var (bidder, rival) = (await node.NewBidderAsync(), await node.NewBidderAsync());
        await node.Operator.CreateRoundAsync(
            TestNode.Round(3, 1) with
            {
                Unit = "hour",
                Bids = [new(bidder.Id, 5), new(rival.Id, 2)],
            }
        );

        var charges = await bidder.Client.GetChargesAsync();

        var line = Assert.Single(charges.Items);
        Assert.Equal(
            (bidder.Id, "hour", "4.00", "4.00"),
            (line.Bidder, line.Unit, line.Charge, Assert.Single(charges.Totals).Charge)
        );
        (await node.SendAsync("GET", $"/v1/charges?bidder={rival.Id}", bidder.Key)).IsProblem(404, "bidder_not_found");
    }

    [Fact]
    public async Task Mine_is_every_round_that_the_bidder_bid_in_whatever_became_of_the_bid()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        var namesake = node.ClientFor((await node.Operator.CreateBidderAsync($"{bidder.Id}2")).Key!);
        List<RoundView> mine = [];
        foreach (var end in (string[])["open", "settled", "cancelled", "amended"])
        {
            foreach (var part in (string[])["none", "standing", "withdrawn"])
            {
                var round = await node.Operator.CreateRoundAsync(TestNode.Round(1));
                await namesake.BidAsync(round.Id, 1);
                if (part != "none")
                {
                    await bidder.Client.BidAsync(round.Id, 1);
                    await bidder.Client.BidAsync(round.Id, 2);
                    mine.Add(round);
                }

                await (part == "withdrawn" ? bidder.Client.WithdrawAsync(round.Id) : Task.CompletedTask);
                await EndAsync(node, round.Id, end);
            }
        }

        Assert.Equal(mine.Select(round => round.Id), await ListAsync(new() { Mine = true }));
        Assert.Equal(
            mine[2..4].Select(round => round.Id),
            await ListAsync(new() { Mine = true, Status = RoundStatus.Settled })
        );
        Assert.Equal(
            mine[1..5].Select(round => round.Id),
            await ListAsync(new() { Mine = true, Period = new(mine[1].CreatedAt, mine[5].CreatedAt) })
        );

        async Task<List<string>> ListAsync(RoundQuery query)
        {
            var page = await bidder.Client.FindRoundsAsync(query, limit: 3);
            List<string> ids = [.. page.Items.Select(round => round.Id)];
            while (page.Next is not null)
            {
                page = await bidder.Client.FindRoundsAsync(query, page.Next, limit: 3);
                ids.AddRange(page.Items.Select(round => round.Id));
            }

            return ids;
        }
    }

    [Fact]
    public async Task A_period_holds_the_round_created_at_its_start_and_not_the_one_at_its_end()
    {
        var node = await platform.SharedNodeAsync();
        var terms = TestNode.Round(1) with { Id = null, Title = TestNode.NewId("period") };
        List<RoundView> rounds = [];
        while (rounds.Count < 4)
        {
            rounds.Add(await node.Operator.CreateRoundAsync(terms));
        }

        var period = new Period(rounds[1].CreatedAt, rounds[3].CreatedAt.ToOffset(TimeSpan.FromHours(5.5)));
        var page = await node.Operator.FindRoundsAsync(new() { Search = terms.Title, Period = period });

        Assert.Equal([rounds[1].Id, rounds[2].Id], page.Items.Select(round => round.Id));
    }

    [Theory]
    [InlineData("charges?from=yesterday", 400, "'from'")]
    [InlineData("charges?from=2030-02-01T00:00:00Z&to=2030-01-01T00:00:00Z", 400, "ends before it starts")]
    [InlineData("charges?after=12", 400, "'after'")]
    [InlineData("charges?after=9000000000000000000-1-1", 400, "'after'")]
    [InlineData("charges?bidder=nobody-at-all", 404, "nobody-at-all")]
    [InlineData("rounds?to=2030-01-01T00:00:00", 400, "'to'")]
    [InlineData("rounds?mine=true", 400, "a bidder's key")]
    public async Task A_bad_filter_is_refused_by_name(string route, int status, string words)
    {
        var reply = await (await platform.SharedNodeAsync()).SendAsync("GET", $"/v1/{route}", TestNode.OperatorKey);

        reply.IsProblem(status, status == 400 ? ErrorCodes.BadInput.Name : ErrorCodes.BidderNotFound.Name, words);
    }

    private static Task EndAsync(TestNode node, string id, string end) =>
        end switch
        {
            "settled" => node.Operator.CloseAsync(id),
            "cancelled" => node.Operator.CancelAsync(id),
            "amended" => node.Operator.AmendAsync(id, new("A new reserve") { Reserve = 3 }),
            _ => Task.CompletedTask,
        };

    private static async Task<(List<ChargeLine>, IReadOnlyList<StatementTotal>)> ReadAsync(
        TestNode node,
        ChargeQuery query,
        int limit
    )
    {
        var page = await node.Operator.GetChargesAsync(query, limit: limit);
        var (lines, totals) = (page.Items.ToList(), page.Totals);
        while (page.Next is not null)
        {
            page = await node.Operator.GetChargesAsync(query with { Totals = false }, page.Next, limit);
            lines.AddRange(page.Items);
        }

        return (lines, totals);
    }
}
