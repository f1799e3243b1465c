using AuctionPlatform.Testing;

namespace AuctionPlatform.Cli.Tests;

public sealed class AccountCommandTests(RunningNode node) : IClassFixture<RunningNode>
{
    [Fact]
    public async Task An_import_prints_a_link_for_each_new_bidder_and_a_link_is_all_that_joining_needs()
    {
        using var scratch = new Scratch();
        await node.NewBidderAsync("known");
        var file = scratch.Write("bidders.csv", "id,name,email\nacme,Acme Ltd,bids@example.com\nknown,,\nbolt,,\n");

        var import = await node.Operator("bidders", "import", file);

        import.Failed(1, "'known' already exists", "1 id of 3");
        var links = import.Output.Split().Where(word => word.StartsWith(node.Url, StringComparison.Ordinal)).ToList();
        Assert.Equal(2, links.Count);
        var key = LastLine(await Run.Auction("join", links[0]));
        var own = (await node.As(key, "bidders", "show", "acme", "--json")).Json;
        Assert.Equal(("Acme Ltd", "bids@example.com"), ((string?)own["name"], (string?)own["email"]));
        (await Run.Auction("join", links[0])).Failed(1, "works only once");
        Assert.Matches("bolt +invited", (await node.Operator("bidders", "list")).Output);
    }

    [Fact]
    public async Task One_bad_row_stops_an_import_before_anyone_is_registered()
    {
        using var scratch = new Scratch();
        var file = scratch.Write("bidders.csv", "id,email\nfirst,a@example.com\nsecond,not an address\n");

        (await node.Operator("bidders", "import", file)).Failed(2, "row 3", "Nobody was invited");

        (await node.Operator("bidders", "show", "first")).Failed(1, "no bidder 'first'");
    }

    [Fact]
    public async Task An_import_names_the_rows_that_look_like_one_firm_before_it_invites()
    {
        using var scratch = new Scratch();
        (await node.Operator("bidders", "create", "elm", "--email", "bids@elm.example")).Succeeded();
        var file = scratch.Write(
            "bidders.csv",
            "id,email\ncedar,Sales@Cedar.example\ncedar-ltd,sales@cedar.example\nELM,\nelm2,Bids@elm.example\nCedar,"
        );

        (await node.Operator("bidders", "import", file)).Failed(
            2,
            "row 3 ('cedar-ltd') has the same address as row 2 ('cedar')",
            "row 4 ('ELM') differs only in letter case from the account 'elm'",
            "row 5 ('elm2') has the same address as the account 'elm'",
            "row 6 ('Cedar') differs only in letter case from row 2"
        );

        (await node.Operator("bidders", "show", "cedar")).Failed(1, "no bidder");
        Assert.Contains("cedar-ltd", (await node.Operator("bidders", "import", file, "--yes")).Succeeded().Output);
    }

    [Fact]
    public async Task An_import_shows_the_ids_that_it_made_before_it_uses_them()
    {
        using var scratch = new Scratch();
        var file = scratch.Write("book.csv", "Company,Email\nKauri Timber Ltd,k@kauri.example\n");

        (await node.Operator("bidders", "import", file)).Failed(2, "gets the id 'kauri-timber-ltd'", "--yes");
        (await node.Operator("bidders", "import", file, "--yes")).Succeeded();

        Assert.Contains("Kauri Timber Ltd", (await node.Operator("bidders", "show", "kauri-timber-ltd")).Output);
    }

    [Fact]
    public async Task Activity_names_the_operator_who_acted()
    {
        var invitation = LastLine(await node.Operator("operators", "create", "desk", "--invite"));
        var desk = LastLine(await Run.Auction("join", invitation, "--url", node.Url));
        (await node.As(desk, "auditors", "create", "audit", "--name", "The auditors")).Succeeded();
        (await node.As(desk, "operators", "delete", "desk")).Failed(1, "manages operators");
        (await node.Operator("operators", "delete", "desk")).Succeeded();

        var activity = await node.Operator("activity", "--subject", "audit");

        Assert.Matches("operator +desk +auditor.registered +audit", activity.Output);
        Assert.Contains("This desk was since removed", (await node.Operator("activity", "--by", "desk")).Output);
        Assert.Empty((await node.Operator("operators", "list", "--json")).Json["items"]!.AsArray());
        Assert.StartsWith("Mail is off", (await node.Operator("mail")).Output, StringComparison.Ordinal);
    }

    private static string LastLine(Run run) => run.Succeeded().Output.TrimEnd().Split('\n')[^1];
}
