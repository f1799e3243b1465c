using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class CapacityFormTests(Platform platform, Browser browser) : IClassFixture<Browser>
{
    private static readonly string Jobs =
        "job,weight\n" + string.Join('\n', Enumerable.Range(1, 30).Select(job => $"Manual {job},{900 + (job * 70)}"));

    [Fact]
    public async Task A_buyer_who_ticks_nothing_gets_the_best_price_and_a_supplier_says_how_much_it_can_take()
    {
        var node = await platform.SharedNodeAsync();
        var (acme, bolt) = (await node.NewBidderAsync("acme"), await node.NewBidderAsync("bolt"));
        var cask = await node.NewBidderAsync("cask");
        var round = TestNode.NewId("tender");
        var host = await browser.OpenAsync(node, TestNode.OperatorKey, at: "/new-round");
        await host.CheckAsync("[value=procurement]");
        await host.FillAsync("#goods", Jobs);
        await host.FillAsync("#unit", "word");
        await host.FillAsync("#reserve", "0.20");
        await host.FillAsync("#currency", "EUR");
        await host.FillAsync("#roster", $"bidder,capacity,bonus\n{acme.Id},40000,\n{bolt.Id},40000,0.02\n{cask.Id},,");
        await host.EvaluateAsync("id => document.getElementById('id').value = id", round);
        await host.PressAsync("Preview the bundles");
        await host.LookAsync("capacity-draft");
        await host.PressAsync("Create the round");

        var supplier = await browser.OpenAsync(node, bolt.Key, at: $"/rounds/{round}");
        await supplier.FillAsync("#amount", "0.11");
        await supplier.FillAsync("#capacity", "30000");
        await supplier.ShowsAsync("from 3,300.00 EUR at this bid, up to 6,000.00 EUR");
        await supplier.PressAsync("Place bid");
        await supplier.ShowsAsync("stands, for at most 30,000 words");
        await supplier.LookAsync("capacity-bid");
        await acme.Client.BidAsync(round, 0.1m);
        await cask.Client.BidAsync(round, 0.15m);
        var outcome = await node.Operator.CloseAsync(round);

        Assert.Equal([bolt.Id, acme.Id, cask.Id], outcome.Awards.Select(award => award.Bidder));
        // Behind acme it would have had 70 words less. The rest it keeps until it falls behind cask.
        Assert.Equal((70 * 0.12m) + ((outcome.Awards[0].Weight - 70) * 0.17m), outcome.Awards[0].Payment);
        await host.VisitAsync($"/rounds/{round}");
        await host.LookAsync("capacity-outcome");
        await host.VisitAsync($"/rounds/{round}/awards/{bolt.Id}");
        await host.ShowsAsync("plus this bidder's bonus of 0.02");
        await host.LookAsync("capacity-award");
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task The_form_stops_at_a_column_that_it_does_not_understand_and_once_at_a_note()
    {
        var node = await platform.SharedNodeAsync();
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        (string, string)[] tender =
        [
            ("id", TestNode.NewId("tender")),
            ("direction", "procurement"),
            ("mechanism", "ef1"),
            ("goods", Jobs),
            ("reserve", "0.2"),
            ("step", "create"),
        ];

        (await host.PostAsync("/new-round", [.. tender, ("roster", "bidder,cap\nacme,30000")])).Has(
            400,
            "'cap' is not understood"
        );
        (await host.PostAsync("/new-round", [.. tender, ("roster", "bidder,capacity\nacme,30000")])).Has(
            400,
            "choose the mechanism capacity"
        );
        var noted = await host.PostAsync("/new-round", tender);

        noted.Has(200, "is paid the reserve");
        noted.Has(200, "set the number of winners below 3");
        noted.Has(200, "Nothing is created yet");
        (await host.PostAsync("/new-round", [.. tender, ("noted", noted.Field("noted"))])).Has(303, "");
    }

    [Fact]
    public async Task The_command_line_reads_a_roster_from_a_table_and_gives_the_notes_of_the_preview()
    {
        var node = await platform.SharedNodeAsync();
        using var files = new Scratch();
        var round = TestNode.NewId("tender");
        var jobs = files.Write("jobs.csv", Jobs);
        var roster = files.Write("roster.csv", "bidder,capacity\nacme,2950\nbolt,2000\n");

        var created = await node.RunAsync(
            "rounds",
            "create",
            "--id",
            round,
            "--goods",
            jobs,
            "--roster-file",
            roster,
            "--mechanism",
            "capacity",
            "--direction",
            "procurement",
            "--reserve",
            "0.2"
        );

        var late = files.Write("late.csv", "bidder,capacity\ncask,500\n");
        var notes = (await node.Operator.PreviewAsync(round, 2)).Notes!;
        (await node.RunAsync("rounds", "amend", round, "--reason", "One more.", "--invite-file", late)).Succeeded();

        Assert.Contains("'Manual 30' can never be awarded", notes[^1]);
        Assert.All(notes, note => Assert.Contains(note, created.Succeeded().Error));
        Assert.Equal<Exact?>(
            [2950, 2000, 500],
            (await node.Operator.GetRoundAsync(round)).Roster!.Select(line => line.Capacity)
        );
    }
}
