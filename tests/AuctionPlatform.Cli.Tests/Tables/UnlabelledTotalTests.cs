using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli.Tests;

public sealed class UnlabelledTotalTests
{
    [Theory]
    [InlineData("a,70\nb,20\nc,6\nJumla,96", "row 5:", "a=70 b=20 c=6")]
    [InlineData("Jumla,96\na,70\nb,20\nc,6", "row 2:", "a=70 b=20 c=6")]
    [InlineData("a,1234\nb,5678\nJumla,6912", "row 4:", "a=1234 b=5678")]
    [InlineData("a,60\nb,30\nSiirto,90\nSiirretty,90\nc,10", "row 4:", "a=60 b=30 c=10")]
    [InlineData("a,60\nb,30\nJikoni,90\nc,5\nd,7\nBustani,12\nJumla,102", "row 7", "a=60 b=30 c=5 d=7")]
    [InlineData("1,90\n1.1,60\n1.2,30\n2,7", "row 2:", "1.1=60 1.2=30 2=7")]
    public void A_row_that_adds_up_others_is_asked_about_whatever_it_is_called(string rows, string row, string goods)
    {
        Reading.OfGoods($"id,weight\n{rows}").Refused(row, "TotalRows=skip");
        Reading.OfGoods($"id,weight\n{rows}", options: Reading.NoFlags with { TotalRows = TotalRows.Skip }).Gave(goods);
    }

    [Theory]
    [InlineData("top,10\nside,20\nfooter,30")]
    [InlineData("a,125\nb,250\nc,375")]
    [InlineData("a,6\nb,3\nc,2\nd,1")]
    [InlineData("a,10\nb,20\nc,30\nd,40\ne,50")]
    [InlineData("a,1234\nb,0\nc,0\nd,1234")]
    [InlineData("a,10\nb,10\nc,10\nd,10")]
    public void Numbers_that_add_up_by_chance_are_goods(string rows)
    {
        var reading = Reading.OfGoods($"id,weight\n{rows}");
        reading.Gave(rows.Replace(',', '=').Replace('\n', ' '));
        Assert.DoesNotContain("total", reading.Notes);
    }

    [Fact]
    public void A_row_that_the_total_counts_is_a_good() =>
        Reading.OfGoods("id,weight\na,60\nb,30\nc,10\nd,100\nTotal,200").Gave("a=60 b=30 c=10 d=100");

    [Fact]
    public void A_bid_that_is_the_sum_of_all_others_is_asked_about_unless_it_is_round()
    {
        Reading.OfBids("bidder,amount\na,1.21\nb,2.07\nc,3.5\nJumla,6.78").Refused("row 5:");
        Reading.OfBids("bidder,amount\na,10\nb,20\nc,30\nd,60").Gave("a=10 b=20 c=30 d=60");
    }

    [Theory]
    [InlineData("a,60\nb,30\nc,10\n合　　計,100")]
    [InlineData("a,60\nb,30\nc,10\nT O T A L,100")]
    [InlineData("a,60\nb,30\nc,10\n計,100")]
    [InlineData("a,60\nb,30\n소 계,90\nc,10\n합 계,100")]
    [InlineData("a,60\nb,30\nCarried forward,90\nBrought forward,90\nc,10")]
    public void Spaced_short_and_running_totals_are_left_out(string rows) =>
        Reading.OfGoods($"id,weight\n{rows}").Gave("a=60 b=30 c=10", "left out");

    [Theory]
    [InlineData("予定価格")]
    [InlineData("予 定 価 格（税抜）")]
    [InlineData("最高限价")]
    [InlineData("Estimate")]
    [InlineData("Independent Cost Estimate")]
    [InlineData("Importo a base d'asta")]
    [InlineData("Schätzwert (netto)")]
    public void The_buyers_own_estimate_does_not_bid(string label) =>
        Reading.OfBids($"bidder,amount\n{label},90\na,100\nb,110").Gave("a=100 b=110", "is no bidder");

    [Fact]
    public void A_firm_may_be_called_Budget() =>
        Reading.OfBids("bidder,amount\nBudget,90\na,100\nb,110").Gave("Budget=90 a=100 b=110", "row 2");
}
