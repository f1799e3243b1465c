namespace AuctionPlatform.Cli.Tests;

public sealed class MoneyAndCsvTests
{
    [Fact]
    public async Task Compare_rounds_its_sums_for_people_and_not_for_a_spreadsheet()
    {
        const string Auction = """
            {"currency":"EUR","reserve":"0.333","goods":[{"id":"top","weight":4}],"bids":[{"bidder":"acme","amount":"0.7777"}]}
            """;

        Assert.Matches(@"\nef1 +3\.11 +1\.33 ", (await Run.Piped(Auction, "compare", "-")).Succeeded().Output);
        Assert.Contains("ef1,3.1108,1.332,", (await Run.Piped(Auction, "compare", "-", "--csv")).Output);
    }

    [Theory]
    [InlineData("\"currency\":\"JPY\",", "", "200")]
    [InlineData("\"currency\":\"kwd\",", "", "200.666")]
    [InlineData("\"currency\":\"EUR\",", "", "200.66")]
    [InlineData("\"currency\":\"JPY\",\"decimals\":2,", "", "200.66")]
    [InlineData("\"currency\":\"EUR\",", "--currency JPY", "200")]
    [InlineData("\"decimals\":2,", "--currency JPY", "200.66")]
    [InlineData("\"currency\":\"JPY\",", "--decimals 1", "200.6")]
    public async Task Decimals_follow_the_currency_unless_they_are_given(string terms, string flags, string charge)
    {
        var run = await Run.Piped(
            Auction("acme", terms),
            ["solve", "-", "--json", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]
        );

        Assert.Equal(charge, (string?)run.Json["awards"]![0]!["charge"]);
    }

    [Fact]
    public async Task A_reserve_with_three_places_is_refused_in_a_currency_that_has_none()
    {
        (await Run.Piped(Auction("acme"), "solve", "-", "--currency", "JPY", "--reserve", "1.000")).Failed(
            2,
            "1000 or 1"
        );
        (await Run.Piped(Auction("acme"), "solve", "-", "--currency", "EUR", "--reserve", "1.000")).Succeeded();
    }

    [Theory]
    [InlineData("Müller", 1, "\uFEFFrank")]
    [InlineData("Müller", 2, "\uFEFFauction")]
    [InlineData(@"M\u00fcller", 2, "\uFEFFauction")]
    [InlineData("acme", 1, "rank")]
    [InlineData("acme", 2, "auction")]
    public async Task Csv_starts_with_a_byte_order_mark_where_Excel_needs_one(string bidder, int auctions, string start)
    {
        var input = string.Join('\n', Enumerable.Repeat(Auction(bidder), auctions));

        var csv = (await Run.Piped(input, "solve", "-", "--csv")).Succeeded().Output;

        Assert.StartsWith(start, csv, StringComparison.Ordinal);
        Assert.DoesNotContain('\uFEFF', csv[1..]);
    }

    private static string Auction(string bidder, string terms = "") =>
        $$"""
            { {{terms}} "goods": [{"id": "top", "weight": 3}, {"id": "side", "weight": 1}],
              "bids": [{"bidder": "{{bidder}}", "amount": "500"}, {"bidder": "bolt", "amount": "100.333"}] }
            """;
}
