using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using static AuctionPlatform.Server.Tests.Bills.BillSteps;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Bills;

public sealed class BillTests(Platform platform)
{
    [Fact]
    public async Task A_refused_delivery_names_its_cause_and_holds_up_no_other()
    {
        var node = await platform.SharedNodeAsync();
        var (first, second) = (TestNode.NewId("a"), TestNode.NewId("b"));
        var round = await node.Operator.CreateRoundAsync(ByDelivery(first, second));
        var open = await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Billing = BillingBasis.Delivery });

        var answers = await node.Operator.DeliverAsync([
            new("1", "no-such-round", first, 1),
            new("2", open.Id, first, 1),
            new("3", round.Id, round.Outcome!.Awards[2].Bidder, 1),
            new("4", round.Id, first, -1),
            new("", round.Id, first, 1),
            new("6", round.Id, first, 1),
            new("7", round.Id, first, 1_000),
        ]);

        Assert.Equal(
            ["round_not_found", "round_not_settled", "award_not_found", "bad_input", "bad_input", "2.33", "697.67"],
            answers.Items.Select(answer => answer.Code ?? answer.Amount)
        );
        await RefusedAsync(413, "past_limit", () =>
            node.Operator.DeliverAsync([.. Enumerable.Repeat(new NewDelivery("8", round.Id, first, 1), 1_001)])
        );
        Assert.Equal("700.00", (await node.Operator.GetChargesAsync(new() { Bidder = first })).Items.Single().Charge);
    }

    [Fact]
    public async Task Reports_that_race_on_one_bill_are_each_billed_once()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = TestNode.NewId("a");
        var round = await node.Operator.CreateRoundAsync(ByDelivery(bidder, TestNode.NewId("b")));

        await Task.WhenAll(
            Enumerable.Range(0, 120).Select(number => node.DeliverAsync($"{number % 60}", round.Id, bidder, 1))
        );

        var bill = await node.Operator.GetBillsAsync(new() { Bidder = bidder });
        Assert.Equal((60, new BillTotal("EUR", Direction.Sale, "140.00")), (bill.Items.Count, bill.Totals.Single()));
    }

    [Fact]
    public async Task A_credit_needs_a_bidder_a_reason_and_the_currency_of_its_round()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = TestNode.NewId("a");
        var round = await node.Operator.CreateRoundAsync(ByDelivery(bidder, TestNode.NewId("b")));
        var key = TestNode.NewId("key");

        Assert.Equal("-5.00", (await node.Operator.CreditAsync(bidder, Credit(5), key)).Amount);

        await RefusedAsync(422, "idempotency_key_reused", () => node.Operator.CreditAsync(bidder, Credit(6), key));
        await RefusedAsync(404, "bidder_not_found", () => node.Operator.CreditAsync("nobody", Credit(5)));
        NewCredit[] wrong =
        [
            Credit(0),
            Credit(-5),
            Credit(5) with
            {
                Reason = " ",
            },
            Credit(5) with
            {
                Currency = null,
            },
            Credit(5) with
            {
                Currency = "USD",
                Round = round.Id,
            },
        ];
        foreach (var credit in wrong)
        {
            await RefusedAsync(400, "bad_input", () => node.Operator.CreditAsync(bidder, credit));
        }
    }

    [Fact]
    public async Task A_suspended_bidder_reads_its_own_bill_and_bundles_and_is_told_of_a_void()
    {
        var node = await platform.SharedNodeAsync();
        var (bidder, rival) = (await node.NewBidderAsync(), await node.NewBidderAsync());
        var round = await node.SettledRoundAsync(bidder, rival);
        await node.Operator.VoidAwardAsync(round, bidder.Id, "It did not pay.");
        var told = (await bidder.Client.GetActivityAsync()).Items[^1];
        Assert.Equal(("bidder.award-voided", "operator"), (told.Action, told.By));
        await node.Operator.SuspendAsync(bidder.Id);

        var lines = await bidder.Client.LinesAsync();

        Assert.Equal(
            [(BillKind.Award, "4.00"), (BillKind.Void, "-4.00")],
            lines.Select(line => (line.Kind, line.Amount))
        );
        Assert.NotNull((await bidder.Client.GetAuditBundleAsync(round)).Outcome);
        await RefusedAsync(404, "bidder_not_found", () => bidder.Client.LinesAsync(rival.Id));
        await RefusedAsync(404, "bidder_not_found", () => rival.Client.GetBillEntriesAsync(bidder.Id));
        await RefusedAsync(403, "suspended", () => bidder.Client.ListRoundsAsync());
        await RefusedAsync(403, "wrong_role", () => rival.Client.CreditAsync(rival.Id, Credit(1)));
    }

    [Fact]
    public async Task The_commands_bill_a_file_once_and_offer_a_voided_good_once()
    {
        var node = await platform.SharedNodeAsync();
        var (first, second) = ((await node.NewBidderAsync()).Id, await node.NewBidderAsync());
        var round = (await node.Operator.CreateRoundAsync(ByDelivery(first, second.Id))).Id;
        using var scratch = new Scratch();
        var report = scratch.PathOf("clicks.csv");

        await File.WriteAllTextAsync(report, $"Advertiser,Clicks\n{first},150\nmistyped,40\n");
        (await node.RunAsync("deliver", round, report)).Failed(2, "'mistyped'");
        await File.WriteAllTextAsync(report, $"Advertiser,Clicks\n{first},150\n{second.Id},40\n");
        (await node.RunAsync("deliver", round, report)).Succeeded();
        await File.WriteAllTextAsync(report, $"\uFEFFbidder;quantity\r\n{first};150\r\n{second.Id};40\r\n");
        Assert.Contains("sent before", (await node.RunAsync("deliver", round, report)).Error, StringComparison.Ordinal);

        (await node.RunAsync("rounds", "create", "--like", round, "--voided")).Failed(1, "no voided");
        (await node.RunAsync("rounds", "void", round, first, "--reason", "It did not pay.")).Succeeded();
        (
            await node.RunAsync("bidders", "credit", second.Id, "--amount", "5", "--round", round, "--reason", "=1+1")
        ).Succeeded();
        var again = TestNode.NewId("again");
        (await node.RunAsync("rounds", "create", "--like", round, "--voided", "--id", again)).Succeeded();
        await second.Client.BidAsync(again, 2);
        Assert.Equal(["g1"], (await node.Operator.CloseAsync(again)).Awards[0].Goods);

        await RefusedAsync(422, "goods_still_sold", () =>
            node.Operator.CreateRoundAsync(TestNode.Round(300) with { Reoffers = round })
        );
        var csv = (await node.RunAsync("bills", "--bidder", second.Id, "--csv")).Output;
        Assert.Contains($",delivery,{round},sale,EUR,40,100,40.00,,operator,", csv, StringComparison.Ordinal);
        Assert.Contains($",credit,{round},sale,EUR,,,-5.00,'=1+1,operator,", csv, StringComparison.Ordinal);
        Assert.Contains(
            "To pay in all: 0.00 EUR.",
            (await node.RunAsync("bills", "--bidder", first)).Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_chance_of_a_click_stakes_one_whole_click()
    {
        var terms = TestNode.Round(0.05m) with { Billing = BillingBasis.Delivery };
        var award = new BilledAward(BillingBasis.Delivery, Direction.Sale, 2, Forecast: 0.05m, Payment: 0.1m);

        Assert.Equal(("3.00", "2.00"), (Stake.Of(terms, "acme").At(3), award.TotalAfter(7)));
    }
}
