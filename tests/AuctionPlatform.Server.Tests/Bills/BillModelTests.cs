using System.Globalization;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Bills;

/// <summary>The model counts in <c>decimal</c>, and shares no code with the bills.</summary>
public sealed class BillModelTests(Platform platform)
{
    private const string NewMasterKey = "YW5vdGhlciBtYXN0ZXIga2V5IGZvciB0aGUgYmlsbHM=";

    private static readonly string[] Bidders = ["acme", "bolt", "core"];

    private readonly Random _random = new(27);
    private readonly List<ModelAward> _awards = [];
    private readonly Dictionary<(string Bidder, string Id), decimal> _answered = [];
    private readonly Dictionary<string, (string Bidder, NewCredit Credit)> _credits = [];
    private readonly List<(string Bidder, BillKind Kind, string? Round, Direction Direction, decimal Amount)> _lines =
    [];

    [Fact]
    public async Task Bills_follow_a_simple_model_through_repeats_a_restart_a_restore_and_a_new_master_key()
    {
        using var scratch = new Scratch();
        var node = await platform.StartNodeAsync();
        try
        {
            await PlayAsync(node);
            node = await node.RestartAsync();
            await PlayAsync(node);

            var backup = scratch.PathOf("bills.backup");
            (await LedgerSteps.MaintainAsync(node.ConnectionString, ["backup", backup])).Succeeded();
            var restored = await platform.RestoreAsync(backup);
            (
                await LedgerSteps.MaintainAsync(restored, ["keys", "rotate"], NewMasterKey, TestNode.MasterKeyText)
            ).Succeeded();
            await node.DisposeAsync();
            node = await TestNode.StartAsync(restored, masterKey: NewMasterKey);
            await PlayAsync(node);

            (await node.AuditAsync(await node.LogKeyAsync())).Succeeded();
            Assert.Equal(4, _lines.DistinctBy(line => line.Kind).Count());
            Assert.Contains(_awards, award => award.Delivered > Math.Ceiling(award.Forecast));
        }
        finally
        {
            await node.DisposeAsync();
        }
    }

    private static decimal Plain(object? number) => decimal.Parse($"{number}", CultureInfo.InvariantCulture);

    private T AnyOf<T>(IReadOnlyList<T> items) => items[_random.Next(items.Count)];

    private async Task PlayAsync(TestNode node)
    {
        for (var step = 0; step < 40; step++)
        {
            await (
                _random.Next(10) switch
                {
                    _ when _awards.Count == 0 => SettleAsync(node),
                    < 2 => SettleAsync(node),
                    2 => VoidAsync(node),
                    3 => CreditAsync(node),
                    _ => DeliverAsync(node),
                }
            );
        }

        var listed = await node.Operator.LinesAsync(pageItems: 17);
        Assert.Equal(
            _lines.OrderBy(line => line.Bidder),
            listed
                .Select(line => (line.Bidder, line.Kind, line.Round, line.Direction, Plain(line.Amount)))
                .OrderBy(line => line.Bidder)
        );
        Assert.Equal(
            _lines
                .GroupBy(line => line.Direction, (direction, alike) => (direction, alike.Sum(line => line.Amount)))
                .Order(),
            (await node.Operator.GetBillsAsync(limit: 1)).Totals.Select(total => (total.Direction, Plain(total.Amount)))
        );
    }

    private async Task SettleAsync(TestNode node)
    {
        var isSale = _random.Next(3) > 0;
        var byDelivery = _random.Next(4) > 0;
        var qualities = Bidders.ToDictionary(bidder => bidder, _ => isSale ? _random.Next(1, 30) / 10m : 1);
        var request = TestNode.Round(_random.Next(1, 900) / 10m, _random.Next(1, 90) / 100m, _random.Next(1, 40)) with
        {
            Billing = byDelivery ? BillingBasis.Delivery : BillingBasis.Award,
            Direction = isSale ? Direction.Sale : Direction.Procurement,
            Reserve = isSale ? 0.07m : 10,
            Currency = AnyOf(["EUR", "eur"]),
            MaxWinners = 2,
            Bids =
            [
                .. Bidders.Select(bidder => new Bid(
                    bidder,
                    _random.Next(100, 999) / 100m,
                    isSale ? qualities[bidder] : (Exact?)null
                )),
            ],
        };
        var round = await node.Operator.CreateRoundAsync(request);
        foreach (var won in round.Outcome!.Awards.Take(2))
        {
            var award = new ModelAward(
                round.Id,
                won.Bidder,
                round.Direction,
                byDelivery,
                qualities[won.Bidder] * Plain(won.Weight),
                Plain(won.Payment)
            );
            _awards.Add(award);
            if (!byDelivery)
            {
                Bill(award, BillKind.Award, Plain(won.Charge));
            }
        }
    }

    // Few ids, so that many are repeats, within a report too. It is sent twice at once, as a retry may be.
    private async Task DeliverAsync(TestNode node)
    {
        List<NewDelivery> report = [];
        List<(decimal?, string?)> expected = [];
        foreach (var award in Enumerable.Range(0, _random.Next(1, 8)).Select(_ => AnyOf(_awards)))
        {
            var (id, quantity) = ($"d{_random.Next(120)}", _random.Next(0, 1_500) / 100m);
            report.Add(new(id, award.Round, award.Bidder, quantity));
            expected.Add(Deliver(award, id, quantity));
        }

        var replies = await Task.WhenAll(node.Operator.DeliverAsync(report), node.Operator.DeliverAsync(report));
        foreach (var (place, answer) in replies.SelectMany(reply => reply.Items.Index()))
        {
            // A refused id may be taken by a later item, and the second sending then repeats that.
            var isTakenLater =
                expected[place].Item2 is not null && _answered.ContainsKey((report[place].Bidder, answer.Id));
            if (!isTakenLater)
            {
                Assert.Equal(expected[place], (answer.Amount is null ? null : Plain(answer.Amount), answer.Code));
            }
        }
    }

    private (decimal? Amount, string? Code) Deliver(ModelAward award, string id, decimal quantity)
    {
        if (_answered.TryGetValue((award.Bidder, id), out var first))
        {
            return (first, null);
        }

        if (!award.ByDelivery || award.IsVoid)
        {
            return (null, award.ByDelivery ? "award_voided" : "not_billed_by_delivery");
        }

        award.Delivered += quantity;
        var cents = 100 * award.Payment * Math.Min(award.Delivered, Math.Ceiling(award.Forecast)) / award.Forecast;
        var total = (award.Direction == Direction.Sale ? Math.Floor(cents) : Math.Ceiling(cents)) / 100;
        var amount = total - award.Billed;
        Bill(award, BillKind.Delivery, amount);
        _answered[(award.Bidder, id)] = amount;
        return (amount, null);
    }

    private async Task VoidAsync(TestNode node)
    {
        var award = AnyOf(_awards);
        await node.Operator.VoidAwardAsync(award.Round, award.Bidder, "It defaulted.");
        if (!award.IsVoid)
        {
            award.IsVoid = true;
            Bill(award, BillKind.Void, -award.Billed);
        }
    }

    private async Task CreditAsync(TestNode node)
    {
        var key = $"the-key-of-credit-{_random.Next(8)}";
        if (!_credits.TryGetValue(key, out var sent))
        {
            var (award, amount, isForRound) = (AnyOf(_awards), _random.Next(1, 5_000) / 100m, _random.Next(2) == 0);
            sent = (award.Bidder, BillSteps.Credit(amount) with { Round = isForRound ? award.Round : null });
            _credits[key] = sent;
            _lines.Add(
                (
                    award.Bidder,
                    BillKind.Credit,
                    sent.Credit.Round,
                    isForRound ? award.Direction : Direction.Sale,
                    -amount
                )
            );
        }

        await node.Operator.CreditAsync(sent.Bidder, sent.Credit, key);
    }

    private void Bill(ModelAward award, BillKind kind, decimal amount)
    {
        award.Billed += amount;
        _lines.Add((award.Bidder, kind, award.Round, award.Direction, amount));
    }

    private sealed record ModelAward(
        string Round,
        string Bidder,
        Direction Direction,
        bool ByDelivery,
        decimal Forecast,
        decimal Payment
    )
    {
        public decimal Delivered { get; set; }

        public decimal Billed { get; set; }

        public bool IsVoid { get; set; }
    }
}
