using System.Globalization;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Server.Tests.Retention;

/// <summary>Random rounds are pruned in small batches by rival deleters, and held against sums of their replies.</summary>
public sealed class PruneModelTests(Platform platform)
{
    private const int Seed = 29;

    private static readonly string[] Bidders = ["acme", "bolt", "cora", "dune"];
    private static readonly TimeSpan Quarter = TimeSpan.FromMinutes(15);

    private readonly Random _random = new(Seed);
    private readonly JumpingClock _clock = new();
    private readonly List<(DateTimeOffset At, string Bidder, string Kind, decimal Amount)> _billed = [];

    [Fact]
    public async Task Every_period_of_whole_quarter_hours_keeps_each_bidders_totals_through_two_prunes()
    {
        using var files = new Scratch();
        await using var node = await platform.StartNodeAsync(_clock);
        var start = new DateTimeOffset(_clock.GetUtcNow().UtcTicks / Quarter.Ticks * Quarter.Ticks, TimeSpan.Zero);
        List<DateTimeOffset> ends = [];
        for (var round = 1; round <= 60; round++)
        {
            await PlayAsync(node);
            _clock.Jump(TimeSpan.FromSeconds(_random.Next(200)));
            ends.AddRange(round % 25 == 0 ? [_clock.GetUtcNow()] : []);
        }

        _clock.Jump(PruneSteps.PastKeeping);
        var deleter = node.Node.Services.GetRequiredService<RoundDeleter>();
        deleter.BatchRounds = 7;
        foreach (var (turn, before) in ends.Index())
        {
            var command = node.PruneAsync(before, files.PathOf($"{turn}"));
            await Task.WhenAll(RivalAsync(node, deleter, command), RivalAsync(node, deleter, command));
            Assert.Equal(25, (int)(await command).Json["rounds"]!);
            Assert.Equal(25, (await node.Operator.GetPruneStatusAsync()).Latest!.Rounds);
            await CheckPeriodsAsync(node, start);
        }

        var lines = Asserts.Json(await node.Operator.LinesAsync(pageItems: 3));
        (await LedgerSteps.MaintainAsync(node.ConnectionString, ["rebuild"])).Succeeded();
        await CheckPeriodsAsync(node, start);
        Assert.Equal(lines, Asserts.Json(await node.Operator.LinesAsync()));
        Assert.Equal(50, (int)(await node.AuditAsync(await node.LogKeyAsync())).Json["pruned"]!);
    }

    private static async Task RivalAsync(TestNode node, RoundDeleter deleter, Task command)
    {
        var log = new PruneLog(node.Node.Services.GetRequiredService<StreamServices>());
        await Wait.UntilAsync("the prune has begun", async () =>
            await log.RefreshAsync() is null && (log.IsUnderWay || command.IsCompleted)
        );
        var step = PruneStep.Deleted;
        while (log.IsUnderWay && step != PruneStep.NothingLeft)
        {
            step = await deleter.DeleteSomeAsync(log.Latest!, CancellationToken.None);
        }
    }

    private static decimal Number(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);

    private async Task PlayAsync(TestNode node)
    {
        var isSale = _random.Next(4) > 0;
        var round = await node.Operator.CreateRoundAsync(
            TestNode.Round(_random.Next(1, 90_000) / 1_000m, 3) with
            {
                Direction = isSale ? Direction.Sale : Direction.Procurement,
                Reserve = isSale ? 0.5m : 20,
                Currency = _random.GetItems<string>(["EUR", "eur", "JPY"], 1)[0],
                Billing = _random.Next(5) == 0 ? BillingBasis.Delivery : null,
                MaxWinners = 2,
                Bids =
                [
                    .. Bidders
                        .Where(_ => _random.Next(4) > 0)
                        .Select(bidder => new Bid(bidder, _random.Next(100, 1_999) / 100m)),
                ],
            }
        );
        var winners = round.Outcome!.Awards.Where(award => award.Goods.Count > 0 && round.Billing is null);
        var kind = $"{round.Currency!.ToUpperInvariant()} {round.Direction}";
        var settledAt = (await node.Operator.GetEventsAsync(round.Id))
            .Items.Select(logged => EntryText.Read(logged.Entry).At)
            .Last();
        _billed.AddRange(winners.Select(award => (settledAt, award.Bidder, kind, Number(award.Charge!))));
    }

    private async Task CheckPeriodsAsync(TestNode node, DateTimeOffset start)
    {
        for (var turn = 0; turn < 15; turn++)
        {
            var from = start + (_random.Next(6) * Quarter);
            var period = new Period(from, from + (_random.Next(1, 6) * Quarter));
            var bidder = turn % 3 == 0 ? null : Bidders[_random.Next(Bidders.Length)];
            var expected = _billed
                .Where(line => line.At >= period.From && line.At < period.To && (bidder ?? line.Bidder) == line.Bidder)
                .GroupBy(line => line.Kind, line => line.Amount, (kind, amounts) => (kind, amounts.Sum()));

            var bills = await node.Operator.GetBillsAsync(new() { Period = period, Bidder = bidder }, limit: 1_000);
            var listed = bills.Items.GroupBy(
                line => $"{line.Currency} {line.Direction}",
                line => Number(line.Amount),
                (kind, amounts) => (kind, amounts.Sum())
            );
            Assert.Equal(
                expected.Order(),
                bills.Totals.Select(total => ($"{total.Currency} {total.Direction}", Number(total.Amount))).Order()
            );
            Assert.Equal(expected.Order(), listed.Order());
        }
    }
}
