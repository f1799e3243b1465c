using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli.Tests;

public sealed class TypedNumberTests
{
    [Theory]
    [InlineData("12.5", null, "12.5")]
    [InlineData("12,5", null, "12.5")]
    [InlineData("0.125", null, "0.125")]
    [InlineData("1.2000", null, "1.2")]
    [InlineData("1200.000", null, "1200")]
    [InlineData("1.200,50", null, "1200.5")]
    [InlineData("1 200", null, "1200")]
    [InlineData("1.200,- €", "eur ", "1200")]
    [InlineData("$3", "CAD", "3")]
    public void A_number_with_one_meaning_is_read(string text, string? currency, string value) =>
        Assert.Equal(Exact.Parse(value), TypedNumber.Read(text, "Your bid", currency));

    [Theory]
    [InlineData("1.200", null, "could mean 1200 or 1.2. Write 1200 or 1.2.")]
    [InlineData("1,234", null, "Write 1234 or 1.2340.")]
    [InlineData("€1.200", "EUR", "could mean")]
    [InlineData("$3", "EUR", "in $, but the round is in EUR")]
    [InlineData("CAD $3", "USD", "in CAD, but the round is in USD")]
    [InlineData("€3", null, "no currency")]
    [InlineData("5%", null, "plain number")]
    [InlineData("5k", "EUR", "plain number")]
    [InlineData("-1.200", null, "negative")]
    public void A_doubtful_number_is_refused(string text, string? currency, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InvalidAuctionException>(() => TypedNumber.Read(text, "Your bid", currency)).Message
        );

    [Fact]
    public void What_is_written_into_a_field_reads_back()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 2_000; trial++)
        {
            Exact value = new decimal(random.Next(1 << random.Next(1, 25)), 0, 0, false, (byte)random.Next(6));
            Assert.Equal(value, TypedNumber.Read(TypedNumber.Write(value), "It"));
        }
    }
}
