using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace AuctionPlatform.Server.Tests.Stored;

public sealed class LongHistoryTests(Platform platform)
{
    private static readonly DateTimeOffset Start = new(2030, 1, 30, 23, 58, 0, TimeSpan.Zero);
    private static readonly string[] Bidders = ["acme", "bolt", "cask"];

    [Fact]
    public async Task Any_periods_totals_are_the_sums_of_its_lines_before_and_after_a_rebuild()
    {
        var clock = new FakeTimeProvider(Start);
        await using var node = await platform.StartNodeAsync(clock);
        var random = new Random(31);
        TimeSpan[] steps = [TimeSpan.Zero, TimeSpan.FromSeconds(20), TimeSpan.FromMinutes(1), TimeSpan.FromHours(12)];
        List<DateTimeOffset> times = [];
        for (var number = 0; number < 30; number++)
        {
            clock.Advance(steps[random.Next(steps.Length)]);
            times.Add(clock.GetUtcNow());
            var bids = Bidders.Select(bidder => new Bid(bidder, random.Next(1000, 9000) / 1000m));
            await node.Operator.CreateRoundAsync(
                TestNode.Round(7.25m, 3) with
                {
                    Currency = number % 3 == 0 ? "JPY" : "EUR",
                    Bids = [.. bids],
                }
            );
            await node.Operator.CreditAsync(Bidders[number % 3], BillSteps.Credit(0.25m));
        }

        var charges = (await node.Operator.GetChargesAsync(new(), limit: 1_000)).Items;
        var lines = await node.Operator.LinesAsync();
        await CheckPeriodsAsync();
        await ReadModelRebuild.RunAsync(node.Node.Services.GetRequiredService<Database>());
        await CheckPeriodsAsync();

        async Task CheckPeriodsAsync()
        {
            for (var run = 0; run < 24; run++)
            {
                var ends = random
                    .GetItems(times.ToArray(), 2)
                    .Select(at => at.AddTicks(random.Next(2)))
                    .Order()
                    .ToList();
                var period = run < 2 ? Period.Always : new(ends[0], ends[1]);
                var bidder = run % 2 == 0 ? null : Bidders[run % 3];
                var awarded = charges.Where(line => IsAsked(line.At, line.Bidder)).ToList();
                var billed = lines.Where(line => IsAsked(line.At, line.Bidder)).ToList();
                var query = new BillQuery { Period = period, Bidder = bidder };

                var totals = (await node.Operator.GetChargesAsync(new() { Period = period, Bidder = bidder })).Totals;
                var byBidder = await node.Node.Services.GetRequiredService<BillQueries>().ByBidderAsync(query, 10);

                Assert.Equal(
                    awarded.CountBy(line => line.Currency!).ToDictionary(),
                    totals.ToDictionary(total => total.Currency!, total => (int)total.Awards)
                );
                Assert.Equal(
                    Sums(awarded.Select(line => (line.Currency, line.Charge))),
                    Sums(totals.Select(total => (total.Currency, total.Charge)))
                );
                Assert.Equal(
                    Sums(awarded.Select(line => (line.Currency, $"{line.Payment}"))),
                    Sums(totals.Select(total => (total.Currency, $"{total.Payment}")))
                );
                Assert.Equal(
                    Sums(billed.Select(line => (line.Currency, line.Amount))),
                    Sums(
                        (await node.Operator.GetBillsAsync(query)).Totals.Select(total =>
                            (total.Currency, total.Amount)
                        )
                    )
                );
                Assert.Equal(
                    Sums(billed.Select(line => ((string?)(line.Bidder + line.Currency), line.Amount))),
                    Sums(
                        byBidder.SelectMany(
                            bill => bill.Totals,
                            (bill, total) => ((string?)(bill.Bidder + total.Currency), total.Amount)
                        )
                    )
                );

                bool IsAsked(DateTimeOffset at, string whose) =>
                    !(at < period.From) && !(at >= period.To) && (bidder ?? whose) == whose;
            }
        }
    }

    [Fact]
    public async Task Lists_are_current_during_a_rebuild_and_it_keeps_what_was_stored_meanwhile()
    {
        await using var node = await platform.StartNodeAsync();
        var database = node.Node.Services.GetRequiredService<Database>();
        await SettleAsync("before");
        await node.SqlAsync("update auction.totals set awards = 99");
        var names = await NamesAsync();
        var isHalfway = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var mayGoOn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

        var rebuild = Task.Run(() => ReadModelRebuild.RunAsync(database, _ => Pause()));
        await isHalfway.Task;
        await SettleAsync("during");
        mayGoOn.SetResult();
        await rebuild;
        await SettleAsync("after");

        Assert.Equal(
            ["before", "during", "after"],
            (await node.Operator.ListRoundsAsync()).Items.Select(round => round.Id)
        );
        Assert.Equal(3, Assert.Single((await node.Operator.GetStatementAsync("acme")).Totals).Awards);
        Assert.Equal(3, Assert.Single((await node.Operator.GetChargesAsync(new ChargeQuery())).Totals).Awards);
        Assert.Equal(names, await NamesAsync());

        void Pause()
        {
            isHalfway.TrySetResult();
            mayGoOn.Task.Wait();
        }

        async Task SettleAsync(string id)
        {
            await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = id, Bids = [new("acme", 1)] });
            var page = await node.Operator.ListRoundsAsync();
            Assert.Equal((id, false), (page.Items[^1].Id, page.Stale));
        }

        Task<List<string>> NamesAsync() =>
            node.SqlAsync("select relname from pg_class where relnamespace = 'auction'::regnamespace order by 1");
    }

    private static Dictionary<string, decimal> Sums(IEnumerable<(string? Key, string Amount)> amounts) =>
        amounts
            .GroupBy(line => line.Key!)
            .ToDictionary(alike => alike.Key, alike => alike.Sum(line => decimal.Parse(line.Amount, provider: null)));
}
