using System.Text;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Cli.Tests;

/// <summary>
/// A bids file, however it was saved, gives the clean file's amounts or a message with file, row and cause.
/// </summary>
public sealed class TableReadingTests : IDisposable
{
    private const string Clean = "Müller=1234.5 bolt=2";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("bidder,amount\nMüller,1234.5\nbolt,2\n")]
    [InlineData("bidder,amount\rMu\u0308ller,1234.5\r\nbolt,2")]
    [InlineData("bidder;amount\nMüller;1234,5\nbolt;2\n")]
    [InlineData("sep=;\nBieter;Betrag (€)\nMüller;1.234,50 €\nbolt;2,00 €\n")]
    [InlineData("bidder\tamount\nMüller\t1\u202F234,5\nbolt\t2\n")]
    [InlineData("bidder|amount\nMüller|CHF 1’234.50\nbolt|CHF 2\n")]
    [InlineData("\"Bidder Name\", \"Bid Amount USD\" , Bid date\n Müller , \"$1,234.50\",1/2/2030\nbolt,2 USD,\n")]
    [InlineData("Bids, spring; final\n\n,,\nID,UNIT_PRICE,Advertiser\n1,1.2345E+03,Müller\n\n   \n2,２,bolt\n,,\n")]
    [InlineData("```csv\n# Exported today\nbidder,amount,\n,$,\nMüller,1234.5,\nbidder,amount,\nbolt,2,\n```\n")]
    [InlineData("bidder,amount,note\nMüller,1234.5,a 27\" screen\nbolt,2,\"two\nlines\"\n")]
    [InlineData("bidder,amount\nMüller,1234.5\nbolt,2\nTotal,1236.5\n\nSource: the sales desk\n")]
    public async Task An_ordinary_file_reads_like_the_clean_one(string text) =>
        Assert.Equal(Clean, Amounts(await Solve(text)));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public async Task The_encoding_is_found(string name, bool marked)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var encoding = Encoding.GetEncoding(name);

        var run = await Solve([
            .. marked ? encoding.GetPreamble() : [],
            .. encoding.GetBytes("bidder,amount\nMüller,€1234.5\nbolt,€2\n"),
        ]);

        Assert.Equal(Clean, Amounts(run));
    }

    [Theory]
    [InlineData("windows-1251", "Пётр")]
    [InlineData("windows-1250", "Łódź")]
    [InlineData("shift_jis", "表示")]
    [InlineData("gbk", "北京")]
    [InlineData("macintosh", "Café")]
    [InlineData("cp850", "Müller")]
    public async Task Another_code_page_is_asked_for_and_then_read(string name, string bidder)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var bytes = Encoding.GetEncoding(name).GetBytes($"bidder,amount\n{bidder},2\n");

        (await Solve(bytes)).Failed(2, "bids.csv, row 2", "--encoding");
        Assert.Equal($"{bidder}=2", Amounts(await Solve(bytes, "--encoding", name)));
    }

    [Theory]
    [InlineData("bidder,amount\na,\"1,234\"\nb,2.5", "", "a=1234 b=2.5")]
    [InlineData("bidder;amount\na;1,234\nb;0,5", "", "a=1.234 b=0.5")]
    [InlineData("bidder;amount\na;1.234\nb;0,5", "", "a=1234 b=0.5")]
    [InlineData("bidder;amount;quality\na;1,234;0,5", "", "a=1.234")]
    [InlineData("bidder;amount\na;1,234E+05", "", "a=123400")]
    [InlineData("bidder;amount\na;0,125", "", "a=0.125")]
    [InlineData("bidder;amount\na;1.234.567\nb;1.000", "", "a=1234567 b=1000")]
    [InlineData("bidder,amount\na,\"₹12,34,567\"", "", "a=1234567")]
    [InlineData("bidder,amount\na,1.234", "", "a=1.234")]
    [InlineData("bidder,amount\na,0.00012345678901234567", "", "a=0.00012345678901234567")]
    [InlineData("bidder;amount\na;1,234", "--decimal-mark point", "a=1234")]
    [InlineData("bidder;amount\na;1,234", "--bids-decimal-mark comma", "a=1.234")]
    [InlineData("bidder,amount\nTotal,5\na,2\nb,1", "", "Total=5 a=2 b=1")]
    [InlineData("bidder,amount\na,2\nb,1\nTotal,3", "--total-rows keep", "Total=3 a=2 b=1")]
    [InlineData("bidder,amount\na,2\nb,1\nTotal,9", "--total-rows skip", "a=2 b=1")]
    [InlineData("bidder,amount\na,2.2\nb,1.1\nSum,3.3000000000000003", "", "a=2.2 b=1.1")]
    [InlineData("bidder,amount\n#1,2\n007,1", "", "#1=2 007=1")]
    [InlineData("bidder,bid,price\na,2,3", "--amount-column PRICE", "a=3")]
    [InlineData("x,y\na,2", "--bidder-column x --amount-column y", "a=2")]
    [InlineData("x,y\na,2", "--bidder-column 1 --amount-column 2", "a=2")]
    [InlineData("a;3\nb;2", "--bidder-column 1 --amount-column 2", "a=3 b=2")]
    [InlineData("bidder,amount\n", "", "")]
    public async Task The_file_or_a_flag_settles_what_a_cell_means(string text, string flags, string amounts) =>
        Assert.Equal(amounts, Amounts(await Solve(text, flags.Split(' ', StringSplitOptions.RemoveEmptyEntries))));

    [Theory]
    [InlineData("bidder,amount\na,\"1,234\"\nb,2", 2, "--bids-decimal-mark comma")]
    [InlineData("bidder;amount\na;7\nb;1,234", 3, "--bids-decimal-mark comma")]
    [InlineData("bidder;amount\na;1.234", 2, "--bids-decimal-mark comma")]
    [InlineData("bidder,amount\na,1.234 €", 2, "--bids-decimal-mark comma")]
    [InlineData("bidder;amount\na;2.5\nb;2,5", 3, "different decimal marks")]
    [InlineData("bidder,amount\na,$2\nb,€3", 3, "different currencies")]
    [InlineData("bidder,amount\na,1,234\nb,2", 2, "double quotes")]
    [InlineData("bidder,amount,note\nb,2,\na,1,234,", 3, "double quotes")]
    [InlineData("bidder,amount,note\na,1,\"open\nb,2,\n", 2, "quotation mark")]
    [InlineData("bidder,amount,note\na\"b,1,\"open\nb,2,\n", 2, "quotation mark")]
    [InlineData("bidder,amount\na,5k", 2, "not a number")]
    [InlineData("bidder,amount\na,50¢", 2, "not a number")]
    [InlineData("bidder,amount\na,10²", 2, "not a number")]
    [InlineData("bidder,amount\na,1 2", 2, "not a number")]
    [InlineData("bidder,amount\na,1.2.2030", 2, "not a number")]
    [InlineData("bidder,amount\na,about 5", 2, "not a number")]
    [InlineData("bidder,amount\na,NaN", 2, "not a number")]
    [InlineData("bidder,amount\na,5%", 2, "percentage")]
    [InlineData("bidder,amount\na,($5.00)", 2, "negative")]
    [InlineData("bidder,amount\na,1e15", 2, "limit")]
    [InlineData("bidder,amount\n\na,", 3, "amount is empty")]
    [InlineData("bidder,amount\n,5", 2, "bidder is empty")]
    [InlineData("bidder,amount\na\0,5", 2, "U+0000")]
    [InlineData("bidder,amount\na,5\na,6", 3, "twice, here and in row 2")]
    [InlineData("bidder,amount,quality\na,5,0", 2, "above 0")]
    [InlineData("bidder,amount\na,2\nb,1\nTotal,9", 4, "--total-rows")]
    [InlineData("bidder,bid,price\na,2,3", 1, "--amount-column")]
    [InlineData("bidder;reserve price\na;2", 1, "'bidder', 'reserve price'")]
    [InlineData("a,2\nb,3", 1, "--bidder-column")]
    public async Task What_cannot_be_read_for_sure_is_refused_with_row_and_cause(string text, int row, string cause) =>
        (await Solve(text)).Failed(2, $"bids.csv, row {row}:", cause);

    [Fact]
    public async Task A_workbook_gives_the_numbers_that_were_typed()
    {
        var workbook = Xlsx.Of(
            ("Notes", "Read me"),
            ("Data", "Spring bids\n\n|Bidder|Amount\n|a|=1.1000000000000001\n|=42|=1.234\n|c|0,5")
        );

        Assert.Equal("42=1.234 a=1.1 c=0.5", Amounts(await Solve(workbook)));
    }

    [Fact]
    public async Task A_failed_formula_does_not_pass_for_an_absent_quality() =>
        (await Solve(Xlsx.Of(("Data", "bidder|amount|quality\na|=1|\nb|=2|!#DIV/0!")))).Failed(2, "row 3", "#ERROR");

    [Fact]
    public void A_workbook_that_unpacks_past_the_limit_is_refused_unread()
    {
        var file = new InputFile("big.xlsx", Xlsx.Of(("Data", $"id|weight\n{new string('a', 20_000)}|=1")));

        var error = Assert.Throws<InvalidAuctionException>(() =>
            AuctionTables.Goods(file, new((_, _) => "", _ => { }) { MaxRows = 10 })
        );

        Assert.Contains("limit of 10,000 bytes", error.Message);
    }

    [Fact]
    public async Task Of_two_likely_sheets_the_user_chooses()
    {
        var workbook = Xlsx.Of(("May", "bidder|amount\na|=1"), ("June", "bidder|amount\na|=2"));

        (await Solve(workbook)).Failed(2, "'May'", "'June'", "--bids-sheet");
        Assert.Equal("a=2", Amounts(await Solve(workbook, "--bids-sheet", "june")));
    }

    [Fact]
    public async Task One_workbook_may_hold_goods_and_bids()
    {
        var path = _scratch.Write(
            "both.xlsx",
            Xlsx.Of(("One", "bidder|amount\na|=1"), ("Two", "Slot|CTR\ntop|2.5%\nside|=0.01"))
        );

        var outcome = (await Run.Auction("solve", "--goods", path, "--bids", path, "--json")).Json;

        Assert.Equal("0.035", (string?)outcome["awards"]![0]!["weight"]);
    }

    [Fact]
    public async Task Under_nash_personal_each_good_has_a_column_of_weights()
    {
        string[] solve =
        [
            "solve",
            "--mechanism",
            "nash-personal",
            "--goods",
            _scratch.Write("goods.csv", "id,weight\nday,1\nnight,1\n"),
            "--csv",
            "--bids",
        ];

        var run = await Run.Auction([
            .. solve,
            _scratch.Write("bids.csv", "bidder;night;amount;day\nowl;2,5;9;\nlark;;1;4\n"),
        ]);

        Assert.Matches(@"1,owl,night,2\.5,9,.*\s+2,lark,day,4,1,", run.Succeeded().Output);
        (await Run.Auction([.. solve, _scratch.Write("bids.csv", "bidder,amount,day\nowl,9,1\n")])).Failed(
            2,
            "row 1",
            "'night'"
        );
    }

    [Theory]
    [InlineData("Bidder\nacme\nbolt\n", "acme= bolt=")]
    [InlineData("Invited\n\nquality;bidder\n0,5;acme\n;bolt\n", "acme=0.5 bolt=")]
    public void A_roster_needs_only_its_bidders(string text, string qualities)
    {
        var roster = AuctionTables.Roster(
            new InputFile("roster", Encoding.UTF8.GetBytes(text)),
            new((_, _) => "", _ => { }),
            new Terms { Goods = [] }
        );

        Assert.Equal(qualities, string.Join(' ', roster.Select(line => $"{line.Bidder}={line.Quality}")));
    }

    private static string Amounts(Run run) =>
        string.Join(' ', run.Json["awards"]!.AsArray().Select(award => $"{award!["bidder"]}={award["amount"]}"));

    private Task<Run> Solve(string bids, params string[] flags) => Solve(Encoding.UTF8.GetBytes(bids), flags);

    private Task<Run> Solve(byte[] bids, params string[] flags) =>
        Run.Auction([
            "solve",
            "--goods",
            _scratch.Write("goods.csv", "id,weight\ng,1\n"),
            "--bids",
            _scratch.Write("bids.csv", bids),
            "--json",
            .. flags,
        ]);
}
