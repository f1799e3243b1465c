using System.Globalization;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using static AuctionPlatform.Server.Tests.Repeating.SeriesSteps;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Repeating;

/// <summary>Random histories against a model that knows only <c>solve</c>, a list of bids and decimal arithmetic.</summary>
public sealed class DrawModelTests(Platform platform)
{
    private const int Steps = 110;

    [Fact]
    public async Task Each_draw_equals_solve_on_the_bids_that_then_stood_and_each_click_bills_what_its_budget_has_left()
    {
        var clock = new JumpingClock();
        clock.MoveTo(new(2041, 3, 27, 3, 0, 0, TimeSpan.Zero));
        await using var node = await platform.StartNodeAsync(clock);
        var bidders = await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => node.NewBidderAsync()));
        string[] mechanisms = [Auctioneer.PositionsMechanism, "ef1", Auctioneer.CapacityMechanism, "efx"];
        List<Model> models = [];
        foreach (var (seed, mechanism) in mechanisms.Index())
        {
            var terms = Search() with
            {
                Mechanism = mechanism,
                MinBids = seed % 2 * 2,
                Schedule = new(Zone: "Asia/Tokyo"),
            };
            terms =
                mechanism == "efx"
                    ? terms with
                    {
                        Direction = Direction.Procurement,
                        Reserve = 3,
                        Billing = null,
                    }
                    : terms;
            await node.Operator.CreateSeriesAsync(terms);
            models.Add(new(node, clock, bidders, terms, new(seed)));
            await models[^1].RunAsync();
        }

        Assert.All(
            [
                models.Sum(model => model.SatOut),
                models.Sum(model => model.Capped),
                models.Sum(model => model.Cancelled),
            ],
            count => Assert.True(count > 0)
        );
        var key = await node.LogKeyAsync();
        var audit = (await node.AuditAsync(key)).Json;
        Assert.Equal(models.Sum(model => model.Draws), (int)audit["draws"]!);
        Assert.Equal((await node.Operator.LinesAsync()).Count, (int)audit["billLines"]!);
        (
            await Run.Auction("audit", "--log-key", $"{key}", "--url", $"{node.Url}", "--key", bidders[0].Key)
        ).Succeeded();
    }

    [Fact]
    public async Task Clicks_that_arrive_together_bill_a_budget_to_the_cent_and_no_further()
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.Operator.CreateSeriesAsync(Search() with { Reserve = 0.37m })).Id;
        var bidder = await node.AdvertiserAsync(id, 1, new(5, BudgetPeriod.Month));
        var draws = await Task.WhenAll(Enumerable.Range(0, 40).Select(_ => node.Operator.DrawAsync(id)));

        // Should the month turn among the draws, each month has its budget.
        foreach (var month in draws.GroupBy(draw => draw.CreatedAt.Month))
        {
            var answers = await Task.WhenAll(
                month.Concat(month).Select(draw => node.DeliverAsync(draw.Id, draw.Id, bidder.Id, 1))
            );
            var billed = answers.Distinct().Sum(answer => decimal.Parse(answer.Amount!, CultureInfo.InvariantCulture));
            Assert.Equal(Math.Min(5, 0.37m * month.Count()), billed);
        }
    }

    [Fact]
    public async Task Raising_a_spent_budget_brings_a_bidder_back_only_once_it_covers_what_was_free()
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.Operator.CreateSeriesAsync(Search() with { Reserve = 0.37m })).Id;
        var bidder = await node.AdvertiserAsync(id, 1_000, new(0.01m, BudgetPeriod.Month));
        var draw = await node.Operator.DrawAsync(id);
        Assert.Equal("0.01", (await node.DeliverAsync(draw.Id, draw.Id, bidder.Id, 1)).Amount);

        foreach (var (budget, sitsOut) in new[] { (0.02m, true), (0.37m, true), (0.38m, false) })
        {
            await bidder.Client.SetStandingBidAsync(id, new(1_000) { Budget = new(budget, BudgetPeriod.Month) });
            var next = await node.Operator.DrawAsync(id);
            var isSameMonth = next.CreatedAt.Month == draw.CreatedAt.Month;
            Assert.Equal(sitsOut && isSameMonth, next.SatOut is [_]);
        }
    }

    private sealed class Model(TestNode node, JumpingClock clock, TestAccount[] bidders, NewSeries terms, Random random)
    {
        // Earliest first.
        private readonly List<(string Bidder, NewStandingBid Bid)> _standing = [];
        private readonly List<Won> _awards = [];
        private NewSeries _terms = terms;

        public int Draws { get; private set; }

        public int SatOut { get; private set; }

        public int Capped { get; private set; }

        public int Cancelled { get; private set; }

        private string Id => _terms.Id!;

        private bool IsByDelivery => _terms.Billing == BillingBasis.Delivery;

        public async Task RunAsync()
        {
            for (var step = 0; step < Steps; step++)
            {
                await (
                    (step < bidders.Length ? 0 : random.Next(20)) switch
                    {
                        < 4 => BidAsync(bidders[random.Next(bidders.Length)]),
                        4 => WithdrawAsync(),
                        5 => AmendAsync(),
                        6 => PassTimeAsync(),
                        7 => VoidAsync(),
                        < 14 => DeliverAsync(),
                        _ => DrawSomeAsync(),
                    }
                );
            }
        }

        private static decimal Number(Exact? value) => decimal.Parse($"{value}", CultureInfo.InvariantCulture);

        // Tokyo is nine hours ahead all year, and 1 January of the year 1 was a Monday.
        private static int PeriodOf(DateTimeOffset time, BudgetPeriod per)
        {
            var day = DateOnly.FromDateTime(time.UtcDateTime.AddHours(9));
            return per switch
            {
                BudgetPeriod.Day => day.DayNumber,
                BudgetPeriod.Week => day.DayNumber / 7,
                _ => (day.Year * 12) + day.Month,
            };
        }

        private IEnumerable<Won> InPeriod(string bidder, Budget budget, DateTimeOffset time) =>
            _awards.Where(won =>
                won.Bidder == bidder && !won.IsVoid && PeriodOf(won.At, budget.Per) == PeriodOf(time, budget.Per)
            );

        private decimal Unbilled(string bidder, Budget budget, DateTimeOffset time) =>
            Number(budget.Amount) - InPeriod(bidder, budget, time).Sum(won => won.Billed);

        private decimal Left(string bidder, Budget budget, DateTimeOffset time) =>
            Number(budget.Amount) - InPeriod(bidder, budget, time).Sum(won => won.Total);

        private Good[] Goods() =>
            [
                .. Enumerable
                    .Range(1, random.Next(1, 5))
                    .Select(place => new Good($"g{place}", random.Next(1, 30) / 10m)),
            ];

        private async Task BidAsync(TestAccount bidder)
        {
            // Few amounts, so that there are ties.
            var bid = new NewStandingBid(random.Next(2, 7) * 0.33m)
            {
                Capacity =
                    _terms.Mechanism == Auctioneer.CapacityMechanism && random.Next(2) == 0
                        ? random.Next(1, 4)
                        : (Exact?)null,
                Budget =
                    IsByDelivery && random.Next(4) > 0
                        ? new(random.Next(20, 150) / 100m, (BudgetPeriod)random.Next(3))
                        : null,
            };
            await bidder.Client.SetStandingBidAsync(Id, bid);
            _standing.RemoveAll(one => one.Bidder == bidder.Id);
            _standing.Add((bidder.Id, bid));
            if (bid.Budget is { } budget)
            {
                var left = Math.Max(0, Left(bidder.Id, budget, clock.GetUtcNow()));
                Assert.Equal(left, Number(Exact.Parse((await bidder.Client.GetSeriesAsync(Id)).Spending!.Left)));
            }
        }

        private async Task WithdrawAsync()
        {
            var bidder = bidders[random.Next(bidders.Length)];
            if (_standing.RemoveAll(one => one.Bidder == bidder.Id) > 0)
            {
                await bidder.Client.WithdrawStandingBidAsync(Id);
            }
        }

        private async Task AmendAsync()
        {
            var isAgainstBidders = random.Next(5) == 0;
            var up = isAgainstBidders == (_terms.Direction == Direction.Sale) ? 0.01m : -0.01m;
            _terms = _terms with { Goods = Goods(), Reserve = _terms.Reserve + up };
            await node.Operator.AmendSeriesAsync(Id, new() { Goods = _terms.Goods, Reserve = _terms.Reserve });
            _standing.RemoveAll(_ => isAgainstBidders);
        }

        // The hours keep the running clock far from midnight in Tokyo.
        private Task PassTimeAsync()
        {
            clock.Jump(TimeSpan.FromHours(8 * random.Next(1, 7)));
            return Task.CompletedTask;
        }

        private NewDraw NewDraw()
        {
            var candidates = bidders
                .Where(_ => random.Next(4) > 0)
                .OrderBy(_ => random.Next())
                .Select(bidder => new Candidate(
                    bidder.Id,
                    _terms.Direction == Direction.Sale && random.Next(2) == 0 ? random.Next(1, 5) / 2m : (Exact?)null
                ));
            return new()
            {
                Goods = random.Next(2) == 0 ? Goods() : null,
                Candidates = random.Next(5) == 0 ? null : [.. candidates],
            };
        }

        private async Task DrawSomeAsync()
        {
            var requests = Enumerable.Range(0, random.Next(1, 4)).Select(_ => NewDraw()).ToList();
            var draws = await Task.WhenAll(requests.Select(request => node.Operator.DrawAsync(Id, request)));
            foreach (var (request, draw) in requests.Zip(draws))
            {
                Check(request, draw);
            }

            // The repeat is answered from what was stored.
            SameJson(draws[0], await node.Operator.DrawAsync(Id, requests[0] with { Id = draws[0].Id }));
        }

        private void Check(NewDraw request, RoundView draw)
        {
            var now = clock.GetUtcNow();
            var candidates = _standing.FindAll(one =>
                request.Candidates?.Any(candidate => candidate.Bidder == one.Bidder) ?? true
            );
            var spent = candidates.FindAll(one => one.Bid.Budget is { } budget && Left(one.Bidder, budget, now) <= 0);
            var bids = candidates
                .Except(spent)
                .Select(one => new Bid(
                    one.Bidder,
                    one.Bid.Amount,
                    request.Candidates?.Single(candidate => candidate.Bidder == one.Bidder).Quality
                )
                {
                    Capacity = one.Bid.Capacity,
                })
                .ToList();
            var due =
                bids.Count < _terms.MinBids
                    ? null
                    : Auctioneer.Settle(new(_terms with { Goods = request.Goods ?? _terms.Goods }, bids));
            SameJson(due, draw.Outcome);
            Assert.Equal(spent.Select(one => one.Bidder).Order(), (draw.SatOut ?? []).Order());

            Draws++;
            SatOut += spent.Count;
            Cancelled += due is null ? 1 : 0;
            foreach (var award in due?.Awards.Where(award => award.Goods.Count > 0) ?? [])
            {
                var forecast = Number(award.Weight * (bids.Single(bid => bid.Bidder == award.Bidder).Quality ?? 1));
                _awards.Add(
                    new(
                        draw.Id,
                        award.Bidder,
                        now,
                        forecast,
                        Number(award.Payment),
                        candidates.Single(one => one.Bidder == award.Bidder).Bid.Budget
                    )
                );
            }
        }

        private Won? Recent() =>
            _awards.Where(won => !won.IsVoid).TakeLast(12).OrderBy(_ => random.Next()).FirstOrDefault();

        private async Task DeliverAsync()
        {
            if (!IsByDelivery || Recent() is not { } won)
            {
                return;
            }

            var before = won.Total;
            won.Clicks++;
            var due = Math.Clamp(
                won.Budget is { } budget ? Unbilled(won.Bidder, budget, won.At) : decimal.MaxValue,
                0,
                won.Total - before
            );
            Capped += due < won.Total - before ? 1 : 0;
            won.Billed += due;
            Assert.Equal(
                due,
                Number(
                    Exact.Parse(
                        (await node.DeliverAsync($"{won.Round} {won.Clicks}", won.Round, won.Bidder, 1)).Amount!
                    )
                )
            );
        }

        private async Task VoidAsync()
        {
            if (!IsByDelivery || _awards.FindLast(won => won.Billed > 0) is not { } won)
            {
                return;
            }

            Assert.Equal(
                won.Billed,
                Number(
                    Exact.Parse(
                        (await node.Operator.GetRoundBillingAsync(won.Round))
                            .Awards.Single(award => award.Bidder == won.Bidder)
                            .Billed
                    )
                )
            );
            Assert.Equal(
                -won.Billed,
                Number(
                    Exact.Parse((await node.Operator.VoidAwardAsync(won.Round, won.Bidder, "A false click.")).Amount)
                )
            );
            (won.Billed, won.IsVoid) = (0, true);
        }
    }

    private sealed record Won(
        string Round,
        string Bidder,
        DateTimeOffset At,
        decimal Forecast,
        decimal Payment,
        Budget? Budget
    )
    {
        public int Clicks { get; set; }

        public decimal Billed { get; set; }

        public bool IsVoid { get; set; }

        /// <summary>What its clicks come to with no budget.</summary>
        public decimal Total => Math.Floor(Payment * Math.Min(Clicks, Math.Ceiling(Forecast)) * 100 / Forecast) / 100;
    }
}
