using System.Text.Json.Nodes;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Cli.Tests;

public sealed class ShareLimitTests
{
    private const string Common = """
        {"goods":[{"id":"a","weight":5},{"id":"b","weight":3},{"id":"c","weight":2}],
         "bids":[{"bidder":"acme","amount":8},{"bidder":"bolt","amount":5},{"bidder":"cask","amount":2}]}
        """;

    private const string Personal = """
        {"goods":[{"id":"a","weight":1},{"id":"b","weight":1}],
         "bids":[{"bidder":"acme","amount":8,"weights":{"a":2,"b":1}},{"bidder":"bolt","amount":5,"weights":{"a":2}}]}
        """;

    [Fact]
    public async Task The_report_says_that_fairness_is_among_the_winners_and_of_the_awarded_goods()
    {
        var report = (await Run.Piped(Common, "solve", "-", "--max-winners", "2", "--max-weight", "4")).Succeeded();

        Assert.Matches(@"acme +8 +3 +9\.00 +b\n", report.Output);
        Assert.Matches(@"cask +2 +0 +0\.00 +\(none\)", report.Output);
        Assert.Contains("Fairness is among the 2 winners alone", report.Output);
        Assert.Contains("true of the awarded goods alone", report.Output);
        Assert.Contains("Unallocated: a\n", report.Output);
    }

    [Fact]
    public async Task Compare_adds_the_personal_mechanisms_unless_there_is_a_limit_that_they_refuse()
    {
        static IEnumerable<string> Personals(JsonNode outcomes) =>
            outcomes.AsArray().Select(outcome => $"{outcome!["mechanism"]}").Skip(6).SkipLast(2);

        var all = await Run.Piped(Personal, "compare", "-", "--json");
        var limited = await Run.Piped(Personal, "compare", "-", "--json", "--max-winners", "1");

        Assert.Equal(["nash-personal", "ef1-personal"], Personals(all.Json));
        Assert.Empty(Personals(limited.Json));
        (await Run.Piped(Personal, "compare", "-", "--mechanism", "nash-personal", "--max-weight", "1")).Failed(
            2,
            "maxWeight cannot be used with nash-personal"
        );
    }

    [Fact]
    public async Task Ef1_personal_reads_own_weights_from_a_table_and_never_claims_to_be_truthful()
    {
        using var scratch = new Scratch();
        var goods = scratch.Write("goods.csv", "id,weight\na,1\nb,1\n");
        var bids = scratch.Write("bids.csv", "bidder,amount,a,b\nacme,8,2,1\nbolt,5,2,0\n");

        var run = await Run.Auction("solve", "--goods", goods, "--bids", bids, "--mechanism", "ef1-personal");

        Assert.Matches(@"bolt +5 +2 +0\.00 +a\n", run.Succeeded().Output);
        Assert.Contains("not truthful", run.Output);
        Assert.DoesNotContain("no bidder could have done better", run.Output);
        Assert.DoesNotContain("no look at any amount", run.Output);
    }
}
