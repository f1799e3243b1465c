using System.CommandLine.Parsing;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Cli.Tests;

/// <summary>
/// The files under Files have invented data in the shapes of real ad reports and bid tabulations. LibreOffice 7 saved
/// those called tabulation, which have formulas, merged titles and a merged header.
/// </summary>
public sealed class ExportTests
{
    private static readonly string Folder = Path.Combine(
        Repository.Root,
        "tests/AuctionPlatform.Cli.Tests/Tables/Files"
    );

    [Theory]
    [InlineData(
        "totals-with-colon.csv --id-column 1",
        "blue kettle,red kettle,total kettle care",
        "100",
        "row 9: 'Total: Account'"
    )]
    [InlineData(
        "total-with-long-label.csv --weight-column \"Total Price\"",
        "Fencing,Paving,Signs",
        "1000",
        "row 5: 'Total"
    )]
    [InlineData(
        "totals-in-other-column.csv --id-column Campaign",
        "Kettles,Toasters",
        "100",
        "row 4: 'Total: Campaigns'"
    )]
    [InlineData("dot-thousands.csv --id-column 1 --weight-column Impr.", "Chaleiras,Panelas,Torradeiras", "13772", "")]
    [InlineData("comma-thousands.csv --weight-column Impr.", "side,top", "10737", "")]
    [InlineData(
        "header-word-in-data.csv --weight-column 3 --id-column 1",
        "Blue kettles,Pans,Red kettles,Toasters",
        "64",
        ""
    )]
    [InlineData("repeated-id.csv --id-column 1 --repeats sum", "blue kettle,red kettle", "11", "from 3 rows")]
    [InlineData("tabulation.xlsx", "Fencing,Paving,Signs", "3308.3", "row 8: 'Subtotal'")]
    [InlineData("tabulation.xls", "Fencing,Paving,Signs", "3308.3", "row 10: 'Total Amount")]
    public async Task An_export_gives_its_goods_and_no_total(string goods, string ids, string weight, string note)
    {
        var run = await Solve($"--goods {goods} --bids bids.csv");

        var awards = run.Json["awards"]!.AsArray();
        var sold = awards.SelectMany(award => award!["goods"]!.AsArray()).Select(id => $"{id}");
        Assert.Equal(ids, string.Join(',', sold.Order(StringComparer.Ordinal)));
        Assert.Equal(
            Exact.Parse(weight),
            awards.Aggregate(Exact.Zero, (sum, award) => sum + Exact.Parse($"{award!["weight"]}"))
        );
        Assert.Contains($"of total weight {weight}.", run.Error);
        Assert.Contains(note, run.Error);
    }

    [Theory]
    [InlineData("iso-code.csv --currency BDT", "acme=1234.5 bolt=1100", "in BDT")]
    [InlineData("formula-noise.xlsx --direction procurement --reserve 3300", "acme=3300 bolt=3300", "")]
    [InlineData("footnote.csv --amount-column 2", "Bolt Civil=1350 Acme Paving=1200", "footnote")]
    [InlineData("wrapped-header.csv --amount-column \"Total Amount Base Bid\"", "Bolt Civil=1350 Acme Paving=1200", "")]
    [InlineData("tabulation.xlsx --currency USD", "bolt=3400 acme=3300", "is no bidder")]
    [InlineData("tabulation.xls --currency USD", "bolt=3400 acme=3300", "'No Bid'")]
    [InlineData(
        "tabulation.xls --bids-sheet Failed",
        "acme=1 bolt=2",
        "row 3: the quality is blank or a failed formula"
    )]
    public async Task An_export_gives_its_bids(string bids, string ranking, string note)
    {
        var run = await Solve($"--goods lot.csv --bids {bids}");

        var awards = run.Json["awards"]!.AsArray();
        Assert.Equal(ranking, string.Join(' ', awards.Select(award => $"{award!["bidder"]}={award["amount"]}")));
        Assert.Contains("read 2 bids from 2 rows", run.Error);
        Assert.Contains(note, run.Error);
    }

    [Theory]
    [InlineData("--goods header-word-in-data.csv --weight-column 3 --bids bids.csv", "row 1:", "--id-column")]
    [InlineData("--goods repeated-id.csv --id-column 1 --bids bids.csv", "row 4:", "--repeats sum")]
    [InlineData(
        "--goods lot.csv --bids currency-column.csv --direction procurement --reserve 10000",
        "USD",
        "GBP",
        "JPY"
    )]
    [InlineData("--goods lot.csv --bids currency-in-cells.csv --currency EUR", "USD", "EUR")]
    [InlineData("--goods lot.csv --bids tabulation.xlsx --bids-sheet Mixed", "$ in row 2", "£ in row 3")]
    [InlineData("--goods lot.csv --bids tabulation.xls --currency EUR", "says $", "EUR")]
    [InlineData("--goods lot.csv --bids tabulation.xlsx --bids-sheet Failed", "row 3", "#ERROR")]
    [InlineData("--goods tabulation.ods --bids bids.csv", "(ods)", "Save As", "xlsx")]
    public async Task An_export_that_cannot_be_read_for_sure_is_refused(string arguments, params string[] saying) =>
        (await Solve(arguments)).Failed(2, saying);

    [Fact]
    public async Task Real_slots_with_no_clicks_are_announced_and_can_be_left_out()
    {
        var slots = Repository.SharedData("ad-slots.csv");
        Assert.SkipWhen(slots is null, "The public data is absent.");
        var clicked = File.ReadLines(slots).Skip(1).Count(line => !line.EndsWith(",0", StringComparison.Ordinal));
        var arguments = $"--goods \"{slots}\" --weight-column clicks --bids bids.csv";

        Assert.Contains($"{240 - clicked} of 240 goods have weight 0", (await Solve(arguments)).Succeeded().Error);
        var awards = (await Solve($"{arguments} --zero-weights drop")).Json["awards"]!.AsArray();
        Assert.Equal(clicked, awards.Sum(award => award!["goods"]!.AsArray().Count));
    }

    private static Task<Run> Solve(string arguments)
    {
        static string InFolder(string word) =>
            File.Exists(Path.Combine(Folder, word)) ? Path.Combine(Folder, word) : word;
        return Run.Auction(["solve", "--json", .. CommandLineParser.SplitCommandLine(arguments).Select(InFolder)]);
    }
}
