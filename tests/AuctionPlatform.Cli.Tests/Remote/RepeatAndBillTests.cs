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
    public async Task A_new_round_has_its_currencys_decimals_and_so_has_a_copy_in_another()
    {
        await Create("euros", "--currency", "EUR");
        await Create("sen", "--currency", "JPY", "--decimals", "2");

        var yen = await node.Operator("rounds", "create", "--like", "euros", "--currency", "JPY", "--json");
        var sen = await node.Operator("rounds", "create", "--like", "sen", "--json");

        Assert.Equal((0, 2), ((int?)yen.Json["decimals"], (int?)sen.Json["decimals"]));
        Assert.Contains("--decimals 0", sen.Error);
    }

    [Fact]
    public async Task A_bid_of_three_decimal_places_is_refused_where_it_more_likely_means_thousands()
    {
        var key = await node.NewBidderAsync("dots");
        await Create("dots-yen", "--currency", "JPY");
        await Create("dots-tender", "--currency", "EUR", "--direction", "procurement", "--reserve", "2000");
        await Create("dots-clicks", "--currency", "EUR");

        (await node.As(key, "bid", "dots-yen", "1.000")).Failed(2, "could mean 1000 or 1");
        (await node.As(key, "bid", "dots-tender", "1.500")).Failed(2, "could mean 1500 or 1.5");
        Assert.Contains("read as 1.125", (await node.As(key, "bid", "dots-clicks", "1.125")).Succeeded().Error);
    }

    [Fact]
    public async Task A_bidder_is_told_what_voided_its_bid_and_when_another_key_placed_one()
    {
        var key = await node.NewBidderAsync("told");
        await Create("told");
        (await node.As(key, "bid", "told", "2")).Succeeded();
        var newKey = (string)(await node.Operator("bidders", "rotate", "told", "--json")).Json["key"]!;

        Assert.Contains("An earlier key placed it at 2", (await node.As(newKey, "bid", "told", "--show")).Output);
        (await node.Operator("rounds", "amend", "told", "--reason", "Why", "--reserve", "1")).Succeeded();
        Assert.Contains("The reserve goes from 0 to 1", (await node.As(newKey, "rounds", "show", "told")).Error);
    }

    [Fact]
    public async Task A_bidders_list_marks_the_rounds_in_which_it_has_bid()
    {
        var key = await node.NewBidderAsync("marked");
        await Create("mark-passed");
        await Create("mark-entered");
        (await node.As(key, "bid", "mark-entered", "2")).Succeeded();

        var listed = (await node.As(key, "rounds", "list", "--search", "mark-")).Succeeded().Output;

        Assert.Matches(@"You bid[\s\S]*mark-passed .* no *\nmark-entered .* yes", listed);
        Assert.DoesNotContain("You bid", (await node.Operator("rounds", "list", "--search", "mark-")).Output);
    }

    [Fact]
    public async Task A_what_if_rounds_its_sums_as_charges_are()
    {
        var key = await node.NewBidderAsync("thirds");
        await Create("thirds", "--reserve", "0.333", "--currency", "EUR");
        (await node.As(key, "bid", "thirds", "0.7777")).Succeeded();
        (await node.Operator("rounds", "close", "thirds")).Succeeded();

        var replayed = await node.Operator("rounds", "replay", "thirds", "--reserve", "0.444");

        Assert.Matches(@"Recorded +ef1 +3\.11 +1\.33\s+What if +ef1 +3\.11 +1\.77\s", replayed.Succeeded().Output);
    }

    [Fact]
    public async Task A_command_for_staff_names_only_the_roles_that_can_run_it()
    {
        var key = await node.NewBidderAsync("no-staff");
        var logKey = (await node.Operator("log-key")).Output.Trim();

        (await node.As(key, "audit", "--log-key", logKey, "--state", "audit.state")).Failed(
            1,
            "an operator or an auditor."
        );
        (await node.As(key, "rounds", "replay", "--all")).Failed(1, "an operator or an auditor.");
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
        Assert.Contains("To pay in all: 2.66 EUR from 2 bids.", (await node.As(key, "charges", "--from", day)).Output);
        Assert.Contains("No award", (await node.As(key, "charges", "--to", day)).Output);
        Assert.Contains("For that whole day", (await node.As(key, "charges", "--from", day, "--to", day)).Error);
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
