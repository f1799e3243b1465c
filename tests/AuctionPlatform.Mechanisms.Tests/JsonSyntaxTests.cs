using System.Text;

namespace AuctionPlatform.Mechanisms.Tests;

public sealed class JsonSyntaxTests
{
    [Theory]
    [InlineData("{\"goods\": [],}", "a trailing comma stands before '}'")]
    [InlineData("{\"goods\": [\r\n  {\"id\": \"é\", \"weight\": 1},\r\n]}", "line 3, byte 1: a trailing comma")]
    [InlineData("// spring\n{\"goods\": []}", "line 1, byte 1: JSON allows no comment")]
    [InlineData("{\"goods\": [], /* none */ \"bids\": []}", "comment")]
    [InlineData("{\"reserve\": 1 # low\n}", "comment")]
    [InlineData("{\"reserve\": 1/* low */}", "comment")]
    [InlineData("{\"goods\": [], \"bids\": []} // done", "comment")]
    [InlineData("{\"reserve\": NaN}", "NaN is not a number")]
    [InlineData("{\"reserve\": nan}", "nan is not a number")]
    [InlineData("{\"reserve\": -Infinity}", "Infinity is not a number")]
    [InlineData("{'goods': []}", "double quotes")]
    [InlineData("{goods: []}", "'goods: []}' was not expected")]
    [InlineData("{\"goods\": [", "cut short")]
    [InlineData("{\"goods\": [],", "cut short")]
    [InlineData("{\"currency\": \"a, // NaN", "cut short")]
    public void A_syntax_error_is_named(string json, string cause) => Assert.Contains(cause, Refusal(json));

    [Fact]
    public void Nesting_past_the_limit_is_named() =>
        Assert.Contains("nested too deeply", Refusal(new string('[', 65) + new string(']', 65)));

    private static string Refusal(string json) =>
        Assert.Throws<InvalidAuctionException>(() => AuctionJson.Read<Auction>(Encoding.UTF8.GetBytes(json))).Message;
}
