using System.Text;
using System.Text.Json.Nodes;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Cli.Tests;

public sealed class SolveTests : IDisposable
{
    private const string Sample =
        """{"mechanism":"round-robin","goods":[{"id":"top","weight":"3"},{"id":"side","weight":1}],"""
        + """ "bids":[{"bidder":"acme","amount":"5"},{"bidder":"bolt","amount":2}]}""";

    private static readonly string Indented = JsonNode.Parse(Sample)!.ToString();

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Every_worked_case_gives_its_awards()
    {
        var cases = File.ReadLines(Path.Combine(Repository.Root, "tests/AuctionPlatform.Mechanisms.Tests/worked.jsonl"))
            .Select(line => JsonNode.Parse(line)!)
            .ToList();
        var batch = _scratch.Write(
            "batch.jsonl",
            string.Join('\n', cases.Select(worked => worked["auction"]!.ToJsonString()))
        );

        var outcomes = Lines((await Run.Auction("solve", batch, "--json")).Succeeded());

        static string Awards(JsonNode node) =>
            string.Join(
                ", ",
                node["awards"]!.AsArray().Select(award => $"{award!["bidder"]} {award["weight"]} {award["payment"]}")
            );
        Assert.NotEmpty(cases);
        Assert.Equal(cases.Select(Awards), outcomes.Select(Awards));
    }

    [Fact]
    public async Task The_table_shows_who_got_what_paid_what_and_why_it_is_fair()
    {
        var output = (await Run.Piped(Sample, "solve", "-", "--currency", "EUR")).Succeeded().Output;

        Assert.Matches(@"1 +acme +5 +3 +4\.00 +top", output);
        Assert.Matches(@"2 +bolt +2 +1 +0\.00 +side", output);
        Assert.Contains("Revenue: 4 EUR", output);
        Assert.Contains("Nobody envies", output);
    }

    [Fact]
    public void A_private_copy_shows_only_the_money_that_it_has()
    {
        var auction = AuctionJson.Read<Auction>(Encoding.UTF8.GetBytes(Sample));
        var full = Auctioneer.Settle(auction);
        var copy = full with
        {
            Awards = [full.Awards[0] with { Amount = null, Payment = null, Charge = null }, full.Awards[1]],
            Welfare = null,
            Revenue = null,
        };

        var report = OutcomeReport.Of(copy, auction);

        Assert.Matches("acme +sealed +3 +sealed +top", report);
        Assert.DoesNotContain("Revenue", report);
    }

    [Fact]
    public async Task A_flag_overrides_its_term()
    {
        string[] flags =
        [
            "--mechanism",
            "efx",
            "--direction",
            "procurement",
            "--reserve",
            "4.25",
            "--decimals",
            "0",
            "--epsilon",
            "0.1",
            "--effort",
            "unbounded",
        ];

        var outcome = (await Run.Piped(Sample, ["solve", "-", "--json", .. flags])).Json;

        Assert.Equal(
            "efx bolt 17 acme",
            $"{outcome["mechanism"]} {outcome["awards"]![0]!["bidder"]} {outcome["awards"]![0]!["charge"]} {outcome["rejected"]![0]!["bidder"]}"
        );
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public async Task Json_reads_alike_with_any_byte_order_mark(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        var path = _scratch.Write("auction.json", [.. encoding.GetPreamble(), .. encoding.GetBytes(Indented)]);

        Assert.Equal(await Run.Piped(Sample, "solve", "-", "--json"), await Run.Auction("solve", path, "--json"));
    }

    [Theory]
    [InlineData("{\"goods\": [")]
    [InlineData("not json")]
    [InlineData("42")]
    [InlineData("{\"goods\": [], \"bids\": []}")]
    [InlineData("{\"goods\": [], \"bids\": []} trailing")]
    public async Task A_bad_auction_in_a_batch_gives_one_error_line_and_spares_the_rest(string bad)
    {
        var piped = await Run.Piped($"{bad}\n{Indented}\n{bad}\n{Sample}{Sample}", "solve", "-", "--json");
        var file = await Run.Auction(
            "solve",
            _scratch.Write("batch.jsonl", $"{bad}\r\n{Sample}\r\n\r\n{bad}\r\n{Sample}\r\n{Sample}\r\n"),
            "--json"
        );

        Assert.All([piped, file], run =>
            Assert.Equal([true, false, true, false, false], Lines(run).Select(line => line["error"] is not null))
        );
        piped.Failed(2, "line 1:");
        file.Failed(2, "batch.jsonl, line 4:");
    }

    [Theory]
    [InlineData("solve", "--goods")]
    [InlineData("solve absent.json", "'absent.json' does not exist")]
    [InlineData("solve .", "folder")]
    [InlineData("solve --jsno", "'--jsno'")]
    [InlineData("solve - --json --csv", "not both")]
    [InlineData("solve - --reserve 1,5", "--reserve must be a number")]
    [InlineData("solve - --reserve -1", "negative")]
    [InlineData("solve - --direction up", "sale, procurement")]
    [InlineData("solve - --mechanism best", "round-robin")]
    [InlineData("compare - --mechanism best", "round-robin")]
    public async Task Bad_usage_is_refused_by_name(string line, string cause)
    {
        var run = await Run.Piped(Sample, line.Split(' '));

        run.Failed(2, cause);
        Assert.Empty(run.Output);
    }

    [Fact]
    public async Task An_unknown_field_is_refused_with_its_file() =>
        (await Run.Auction("solve", _scratch.Write("a.json", Sample.Replace("mechanism", "mechansim")))).Failed(
            2,
            "a.json",
            "mechansim"
        );

    [Theory]
    [InlineData("007", true)]
    [InlineData("1E5", true)]
    [InlineData("1/2", true)]
    [InlineData("1.10", true)]
    [InlineData("2024-01-02", true)]
    [InlineData("True", true)]
    [InlineData("1234567890123456", true)]
    [InlineData("42", false)]
    [InlineData("3M", false)]
    [InlineData("lot 7", false)]
    public async Task In_csv_a_name_that_a_spreadsheet_would_change_stays_text(string name, bool marked) =>
        Assert.Contains(
            $"\n1,{(marked ? "'" : "")}{name},top,",
            (await Run.Piped(Sample.Replace("acme", name), "solve", "-", "--csv")).Succeeded().Output
        );

    [Fact]
    public async Task In_csv_a_name_is_never_a_formula()
    {
        var auction = Sample.Replace("acme", "=SUM(1,2)").Replace("side", "@cmd").Replace("bolt", "say \\\"hi\\\"");

        Assert.Equal(
            """"
            rank,bidder,goods,weight,amount,payment,charge
            1,"'=SUM(1,2)",top,3,5,4,4.00
            2,"say ""hi""",'@cmd,1,2,0,0.00

            """",
            (await Run.Piped(auction, "solve", "-", "--csv")).Succeeded().Output,
            ignoreLineEndingDifferences: true
        );
    }

    [Fact]
    public async Task Compare_gives_what_solve_gives_under_each_mechanism()
    {
        var outcomes = (await Run.Piped(Sample, "compare", "-", "--json")).Json.AsArray();
        var table = (await Run.Piped(Sample, "compare", "-")).Succeeded().Output;

        Assert.Equal(
            Auctioneer.Mechanisms.Except(["nash-personal"]),
            outcomes.Select(outcome => $"{outcome!["mechanism"]}")
        );
        foreach (var outcome in outcomes)
        {
            Assert.True(
                JsonNode.DeepEquals(
                    outcome,
                    (await Run.Piped(Sample, "solve", "-", "--json", "--mechanism", $"{outcome!["mechanism"]}")).Json
                )
            );
            Assert.Matches($"(?m)^{outcome["mechanism"]} +{outcome["welfare"]} +{outcome["revenue"]} ", table);
        }
    }

    [Fact]
    public async Task A_million_goods_settle_and_one_more_is_refused()
    {
        var rows = string.Concat(Enumerable.Range(0, Limits.GoodsPerSolve).Select(i => $"g{i},{i % 2}\n"));
        var bids = _scratch.Write("bids.csv", "bidder,amount\na,1\n");
        string[] Solve(string goods) =>
            ["solve", "--goods", _scratch.Write("goods.csv", goods), "--bids", bids, "--mechanism", "round-robin"];

        Assert.Matches("a +1 +500000 ", (await Run.Auction(Solve($"id,weight\n{rows}"))).Succeeded().Output);
        (await Run.Auction(Solve($"id,weight\n{rows}extra,1\n"))).Failed(2, "limit of 1,000,000 goods");
    }

    private static List<JsonNode> Lines(Run run) =>
        [.. run.Output.TrimEnd('\n').Split('\n').Select(line => JsonNode.Parse(line)!)];
}
