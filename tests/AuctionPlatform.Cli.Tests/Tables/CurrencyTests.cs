using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli.Tests;

public sealed class CurrencyTests
{
    [Theory]
    [InlineData("BDT")]
    [InlineData("XOF")]
    [InlineData("ALL")]
    [InlineData("TOP")]
    [InlineData("ZWG")]
    [InlineData("DEM")]
    public void A_code_is_read_in_a_cell_a_header_or_a_column_and_held_against_the_round(string code)
    {
        string[] tables =
        [
            $"bidder,amount\na,{code} 5\nb,3{code}",
            $"bidder,Amount ({code})\na,5\nb,3",
            $"bidder,Amount {code}\na,5\nb,3",
            $"bidder,amount,Currency code\na,5,{code}\nb,3,{code.ToLowerInvariant()}",
            $"Currency:,{code}\n\nbidder,amount\na,5\nb,3",
        ];

        Assert.All(tables, text => Reading.OfBids(text, $"{code.ToLowerInvariant()} ").Gave("a=5 b=3"));
        Assert.All(tables, text => Reading.OfBids(text, "EUR").Refused(code, "EUR"));
    }

    [Theory]
    [InlineData("bidder,amount,x\na,5,USD\nb,3,GBP", null, "USD", "GBP")]
    [InlineData("bidder;Preis;Währung\na;5;Euro\nb;3;Franken", null, "EUR", "CHF")]
    [InlineData("bidder,amount,currency\na,5,Kwacha\nb,3,US Dollar", null, "Kwacha", "USD")]
    [InlineData("bidder,amount (USD)\na,€5\nb,€3", null, "USD", "EUR")]
    [InlineData("bidder,amount,currency\na,$5,GBP\nb,$3,GBP", null, "$", "GBP")]
    [InlineData("bidder,amount_usd,currency\na,5,USD\nb,3,GBP", null, "USD", "GBP")]
    [InlineData("bidder,amount\na,$5\nb,C$3", null, "$", "C$")]
    [InlineData("bidder,amount\n,£\na,5", "€", "£", "€")]
    [InlineData("All prices in US$\nbidder,amount\na,5", "CAD", "USD", "CAD")]
    [InlineData("bidder,amount\na,$5", "credits", "$", "credits")]
    public void A_mix_or_a_conflict_is_refused_by_name(string text, string? round, params string[] named) =>
        Reading.OfBids(text, round).Refused(named);

    [Theory]
    [InlineData("bidder,amount\na,$5\nb,$3", "CAD", null)]
    [InlineData("bidder,amount (CAD)\na,$5\nb,$3", "$", null)]
    [InlineData("bidder;amount\na;5,- kr\nb;kr. 3", "DKK", null)]
    [InlineData("bidder,Top bid\na,5\nb,3", "EUR", "Top bid")]
    [InlineData("bidder,amount,lots,country\na,5,ALL,CHE\nb,3,ALL,MKD", "EUR", null)]
    [InlineData("bidder,Price,Currency,Price (USD)\na,4,GBP,5\nb,450,JPY,3", "USD", "Price (USD)")]
    [InlineData("bidder,Bond currency,Bid currency,Bid\na,GBP,USD,5\nb,JPY,USD,3", "USD", null)]
    public void What_can_be_one_currency_is_read(string text, string round, string? amount) =>
        Reading.OfBids(text, round, amount).Gave("a=5 b=3");

    [Fact]
    public void Other_money_in_another_currency_gets_a_note() =>
        Reading.OfBids("bidder,amount,bond\na,5,$100", "EUR").Gave("a=5", "'bond' is in $");

    [Fact]
    public void The_user_can_say_that_a_currency_column_is_about_something_else()
    {
        var options = Reading.WithColumns(Reading.NoFlags, (TableSetting.CurrencyColumn, "none"));

        Reading.OfBids(Reading.FileOf("bidder,amount,currency\na,5,USD\nb,3,GBP"), options, "EUR").Gave("a=5 b=3");
    }

    [Fact]
    public void Weights_must_be_in_one_currency_only_if_they_are_money()
    {
        const string Text = "id,Currency code,Clicks,Cost\na,USD,6,5\nb,EUR,4,3";

        Reading.OfGoods(Text).Gave("a=6 b=4");
        Reading.OfGoods(Text, weight: "Cost").Refused("USD", "EUR");
    }
}
