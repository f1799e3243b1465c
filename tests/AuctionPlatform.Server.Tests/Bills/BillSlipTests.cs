using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.Trustees;
using AuctionPlatform.Server.Tests.WebConsole;
using AuctionPlatform.Testing;
using static AuctionPlatform.Server.Tests.Bills.BillSteps;

namespace AuctionPlatform.Server.Tests.Bills;

/// <summary>What a careless operator does to bills, in the console and on the command line.</summary>
public sealed class BillSlipTests(Platform platform)
{
    [Fact]
    public async Task A_report_that_was_sorted_and_saved_again_bills_nothing_more()
    {
        var node = await platform.SharedNodeAsync();
        var (first, second) = (TestNode.NewId("a"), TestNode.NewId("b"));
        var round = (await node.Operator.CreateRoundAsync(ByDelivery(first, second))).Id;
        using var scratch = new Scratch();
        string[] reports =
        [
            $"bidder,clicks,day,rate\n{first},10,Mon,1.50\n{second},4,Mon,2.00\n{first},10,Tue,1.50\n",
            $"bidder;clicks;day;rate\n{first};10;Tue;1,5\n{first};10;Mon;1,5\n{second};4;Mon;2\n",
            $"bidder,clicks,day,rate\n{first},10,Wed,1.50\n{second},4,Mon,2.00\n{first},10,Tue,1.50\n",
        ];

        List<string> delivered = [];
        foreach (var report in reports)
        {
            (await node.RunAsync("deliver", round, scratch.Write("clicks.csv", report))).Succeeded();
            delivered.AddRange(
                (await node.Operator.GetRoundBillingAsync(round)).Awards.Select(award => $"{award.Delivered}")
            );
        }

        Assert.Equal(["20", "4", "20", "4", "40", "8"], delivered);
    }

    [Fact]
    public async Task The_bills_page_has_an_awards_running_total_even_if_it_lists_only_some_of_its_deliveries()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = TestNode.NewId("a");
        var round = (await node.Operator.CreateRoundAsync(ByDelivery(bidder, TestNode.NewId("b")))).Id;
        await node.Operator.DeliverAsync([
            .. Enumerable.Range(0, 60).Select(click => new Domain.Bills.NewDelivery($"{click}", round, bidder, 2)),
        ]);
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var page = await host.GetAsync($"/bills?from=&bidder={bidder}");

        Assert.Matches(@"(?s)id=""delivered"".*>300 clicks<.*>120 clicks<.*id=""lines""", page.Decoded);
    }

    [Fact]
    public async Task A_credit_whose_form_comes_back_with_a_fault_is_not_given_again()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        Task<Reply> CreditAsync(string once, string amount) =>
            host.PostAsync(
                "/bills/credit",
                ("once", once),
                ("bidder", bidder.Id),
                ("amount", amount),
                ("currency", "EUR"),
                ("reason", "Down.")
            );
        var key = (await host.GetAsync($"/bills?bidder={bidder.Id}")).Field("once");

        await CreditAsync(key, "25");
        var faulty = await CreditAsync(key, "2 5x");
        await CreditAsync(faulty.Field("once"), "25");
        var other = await CreditAsync(key, "30");
        await CreditAsync(other.Field("once"), "30");

        Assert.Equal(["-25.00", "-30.00"], (await node.Operator.LinesAsync(bidder.Id)).Select(line => line.Amount));
        (
            await node.RunAsync(
                "bidders",
                "credit",
                bidder.Id,
                "--amount",
                "1.500",
                "--currency",
                "EUR",
                "--reason",
                "Down."
            )
        ).Failed(2, "could mean 1500 or 1.5");
    }

    [Theory]
    [InlineData("bills")]
    [InlineData("charges")]
    public async Task No_CSV_is_printed_of_a_list_that_has_not_caught_up(string list)
    {
        await using var relay = await Relay.StartAsync(await platform.SharedNodeAsync());
        relay.Edit("GET", $"/{list}", page => page["stale"] = true);

        var run = await Run.Auction([list, "--csv", "--key", TestNode.OperatorKey, "--retry-for", "0", .. relay.Via]);

        run.Failed(1, "still catching up");
        Assert.Empty(run.Output);
    }
}
