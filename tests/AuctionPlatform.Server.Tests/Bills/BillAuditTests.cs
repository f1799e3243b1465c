using AuctionPlatform.Audit;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using static AuctionPlatform.Server.Tests.Bills.BillSteps;

namespace AuctionPlatform.Server.Tests.Bills;

public sealed class BillAuditTests(Platform platform)
{
    [Fact]
    public async Task An_audit_proves_honest_bills_and_names_each_one_that_was_changed_also_after_a_rebuild()
    {
        using var scratch = new Scratch();
        await using var node = await platform.StartNodeAsync();
        var key = await node.LogKeyAsync();
        var (state, archive) = (scratch.PathOf("audit.state"), scratch.PathOf("audit.archive"));
        var own = await node.NewBidderAsync();
        foreach (var bidder in (string[])["deleted", "edited", "cut", "gone", "relisted", own.Id])
        {
            var round = await node.Operator.CreateRoundAsync(ByDelivery(bidder, "rival"));
            await node.Operator.DeliverAsync([
                .. Enumerable.Range(1, 3).Select(day => new NewDelivery($"{day}", round.Id, bidder, 10)),
            ]);
        }

        Assert.Equal(18, (int)(await node.AuditAsync(key, "--state", state, "--output", archive)).Json["billLines"]!);
        (await Run.Auction("verify", archive, "--key", $"{key}")).Succeeded();
        await node.Operator.CreditAsync(own.Id, Credit(5));
        await node.SettledRoundAsync(own, await node.NewBidderAsync());
        await node.Operator.SuspendAsync(own.Id);
        (await node.AuditAsync(key, "--state", state)).Succeeded();
        var ownAudit = (await OwnAuditAsync(node, own, key)).Succeeded().Output;
        Assert.Contains("5 lines", ownAudit, StringComparison.Ordinal);
        Assert.Contains("not checked that your prices follow", ownAudit, StringComparison.Ordinal);

        await node.SqlAsync(
            $"""
            delete from auction.mt_events where stream_id = 'bill/deleted' and version = 2;
            update auction.mt_events set data = replace(data::text, 'operator', 'somebody')::jsonb where stream_id = 'bill/edited' and version = 2;
            update auction.bill_lines set amount = '99.00' where bidder in ('relisted', '{own.Id}') and index = 1;
            """
        );
        await node.CutAsync("bill/cut", 2);
        await node.CutAsync("bill/gone", 0);

        string[] damaged = ["bill/deleted", "bill/edited", "bill/cut", "bill/gone"];
        var audit = await node.AuditAsync(key, "--state", state);
        audit.Names([.. damaged, "bill/relisted", $"bill/{own.Id}"]);
        Assert.Contains("entry 1 is missing", audit.Faults()["bill/deleted"].Single(), StringComparison.Ordinal);
        (await OwnAuditAsync(node, own, key)).Failed(1, "1 fault");
        (await LedgerSteps.MaintainAsync(node.ConnectionString, ["rebuild"])).Succeeded();
        (await node.AuditAsync(key)).Names(damaged);
        Assert.Equal(
            damaged.Order(),
            (await node.Operator.GetLedgerFaultsAsync()).Items.Select(fault => fault.Subject).Order()
        );
    }

    [Fact]
    public async Task An_audit_names_a_wrong_price_that_the_node_signed_and_goods_that_it_sold_twice()
    {
        await using var node = await platform.StartNodeAsync();
        var key = await node.LogKeyAsync();
        var round = (await node.Operator.CreateRoundAsync(ByDelivery("acme", "bolt"))).Id;
        await node.Operator.VoidAwardAsync(round, "acme", "It did not pay.");

        // Both open before either has settled, so the node lets both pass.
        var buyer = await node.NewBidderAsync();
        var again = await Task.WhenAll(
            Enumerable
                .Range(0, 2)
                .Select(_ => node.Operator.CreateRoundAsync(TestNode.Round(300) with { Reoffers = round }))
        );
        await Task.WhenAll(again.Select(offer => buyer.Client.BidAsync(offer.Id, 1)));
        await node.Operator.CloseAsync(again[0].Id);
        (await node.AuditAsync(key)).Succeeded();
        await node.Operator.CloseAsync(again[1].Id);

        var dearer = new BilledAward(BillingBasis.Delivery, default, 2, Forecast: 100, Payment: 101, "EUR");
        var overcharge = new BillCommand(BillKind.Delivery, "operator")
        {
            Round = round,
            Award = dearer,
            Id = "1",
            Quantity = 50,
        };
        await node.Node.Services.GetRequiredService<IGrainFactory>().Bill("bolt").RunAsync(new([overcharge]));

        var audit = await node.AuditAsync(key);
        audit.Names("bill/bolt", $"round/{again[1].Id}");
        Assert.Contains("50.00", audit.Faults()["bill/bolt"].Single(), StringComparison.Ordinal);
    }

    private static Task<Run> OwnAuditAsync(TestNode node, TestAccount bidder, VerifierKey key) =>
        Run.Auction("audit", "--log-key", $"{key}", "--url", $"{node.Url}", "--key", bidder.Key);
}
