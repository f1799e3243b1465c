namespace AuctionPlatform.Cli.Tests;

// This part holds copying a round, its notes, and billing.
public sealed partial class ClientCommandTests
{
    [Fact]
    public async Task A_copy_has_the_terms_but_not_the_times_and_flags_go_on_top()
    {
        await Create("first", "--unit", "click", "--reserve", "1", "--closes-at", "+1d", "--firm-deadline");

        var bare = await node.Operator("rounds", "create", "--like", "first", "--reserve", "2", "--json");
        var timed = await node.Operator("rounds", "create", "--like", "first", "--closes-at", "+8d", "--json");

        var copy = bare.Json;
        Assert.Equal(
            ("click", "2", "top"),
            ((string?)copy["unit"], (string?)copy["reserve"], (string?)copy["goods"]![0]!["id"])
        );
        Assert.Equal((null, null), (copy["closesAt"], copy["firmDeadline"]));
        Assert.Contains("--closes-at", bare.Error);
        Assert.True((bool?)timed.Json["firmDeadline"]);
        (await node.Operator("rounds", "create", "--like", "no-such")).Failed(1, "no-such");
    }

    [Fact]
    public async Task Slips_and_an_early_close_are_notes_that_leave_the_output_and_the_exit_code_alone()
    {
        var keen = await node.NewBidderAsync("keen");
        await node.NewBidderAsync("slow");

        var created = await Create("slips", "--roster", "keen,slow,slwo", "--closes-at", "+2970m");
        var hopeless = await Create("hopeless", "--roster", "keen", "--min-bids", "2");
        (await node.As(keen, "bid", "slips", "2")).Succeeded();
        var closed = await node.Operator("rounds", "close", "slips", "--json");

        Assert.Contains("Note: slwo is invited but has no account", created.Error);
        Assert.Contains("Note: The round needs 2 bids but invites only 1 bidder", hopeless.Error);
        Assert.Equal("keen", (string?)closed.Json["awards"]![0]!["bidder"]);
        Assert.Contains("The deadline is still 2 days 1 hour away.", closed.Error);
        Assert.Contains("2 invited bidders yet to bid: slow, slwo.", closed.Error);
        Assert.Contains("Closed early", (await node.Operator("rounds", "show", "slips")).Output);
    }

    [Fact]
    public async Task Charges_are_listed_for_whole_days_with_names_and_totals()
    {
        var key = (string)
            (await node.Operator("bidders", "create", "billed", "--name", "=Billed, Ltd", "--json")).Json["key"]!;
        foreach (var id in (string[])["bill-1", "bill-2"])
        {
            await Create(id, "--reserve", "0.333", "--currency", "EUR", "--unit", "click");
            var slip = (await node.As(key, "bid", id, "200")).Succeeded();
            Assert.Contains("At 200 EUR per click, you get at most 4 clicks and owe at most 800.00 EUR.", slip.Output);
            Assert.StartsWith("Note: 200 is 601 times the reserve", slip.Error);
            Assert.Empty((await node.As(key, "bid", id, "2")).Succeeded().Error);
            Assert.Matches(
                @"Clicks[\s\S]*billed +=Billed, Ltd +2 +4 +1\.33",
                (await node.Operator("rounds", "close", id)).Output
            );
        }

        var first = (await node.As(key, "charges", "--limit", "1", "--json")).Json;
        var day = ((string)first["items"]![0]!["at"]!)[..10];

        Assert.Equal("2.66", (string?)first["totals"]![0]!["charge"]);
        Assert.Contains("To pay in all: 2.66 EUR for 2 awards.", (await node.As(key, "charges", "--from", day)).Output);
        Assert.Contains("No award", (await node.As(key, "charges", "--to", day)).Output);
        Assert.Matches(
            $"\nbill-1,,{day},[^,]+,billed,\"'=Billed, Ltd\",sale,4,click,1.33,EUR\r?\nbill-2,",
            (await node.Operator("charges", "--bidder", "billed", "--csv")).Succeeded().Output
        );
        Assert.Equal(
            2,
            (await node.As(key, "rounds", "list", "--mine", "--from", "2020-01-01", "--json")).Json["items"]!
                .AsArray()
                .Count
        );
        (await node.Operator("charges", "--from", "2030-02-30")).Failed(2, "--from must be a date");
    }
}
