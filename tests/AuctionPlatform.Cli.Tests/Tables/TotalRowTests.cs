using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli.Tests;

public sealed class TotalRowTests
{
    [Theory]
    [InlineData("Total: Account")]
    [InlineData("Gesamt: Konto")]
    [InlineData("Total\u00A0: compte")]
    [InlineData("Totale: account")]
    [InlineData("Totaal: zoektermen")]
    [InlineData("Łącznie: konto")]
    [InlineData("Celkem: Účet")]
    [InlineData("I alt: Konto")]
    [InlineData("Yhteensä: Tili")]
    [InlineData("Összesen: Fiók")]
    [InlineData("Σύνολο: Λογαριασμός")]
    [InlineData("Итого: Аккаунт")]
    [InlineData("Итого (аккаунт)")]
    [InlineData("合計：アカウント")]
    [InlineData("Total - all campaigns")]
    [InlineData("GRAND TOTAL")]
    [InlineData("Zwischensumme Küche")]
    [InlineData("Sous-total")]
    [InlineData("Total for Street Works")]
    [InlineData("Gesamtmenge")]
    [InlineData("Montant total HT")]
    [InlineData("** Base Bid Total **")]
    public void A_total_is_left_out_above_or_below_and_in_any_column_though_it_is_no_sum(string label)
    {
        const string Data = "a,Broad,60\nb,Exact,40\n";
        Reading.OfGoods($"id,match,clicks\n{Data}{label},,125\n").Gave("a=60 b=40", "row 4");
        Reading.OfGoods($"id,match,clicks\n{label}, --,125\n{Data}").Gave("a=60 b=40", "row 2");
        Reading.OfGoods($"id,match,clicks\n{Data} --,{label},125\n").Gave("a=60 b=40", "left out");
    }

    [Theory]
    [InlineData("id,weight\na,6\nb,4\n,10", "a=6 b=4")]
    [InlineData("id,weight\n,10,Grand total\na,6\nb,4", "a=6 b=4")]
    [InlineData("id,weight\na,6\nb,4\nTotal,", "a=6 b=4")]
    [InlineData("id,weight\na,6\nb,4\nSubtotal,10\nc,5\nSubtotal,5\nTotal,15\nPrices exclude tax", "a=6 b=4 c=5")]
    [InlineData("id,weight\nSumme Los 1,10\na,6\nb,4\nSumme Los 2,7\nc,5\nd,2", "a=6 b=4 c=5 d=2")]
    [InlineData("id,unit,qty\na,m,6\nb,m,4\nKitchen total,,10\nc,m,5\nGarden total,,5", "a=6 b=4 c=5")]
    [InlineData("room,id,qty\nKitchen,a,6\n,b,4\nKitchen Total,,10", "a=6 b=4")]
    [InlineData("id,text,unit,qty\n1,Fence,m,6\n2,Gate,each,4\n3,Total Base Bid,,10", "1=6 2=4")]
    [InlineData("id,unit,qty\na,m,100.33\nb,m,100.33\nStreet total as read,,200.67", "a=100.33 b=100.33")]
    public void Sums_and_gaps_tell_a_subtotal_or_a_total_with_a_weak_label(string text, string goods) =>
        Reading.OfGoods(text).Gave(goods, "left out");

    [Theory]
    [InlineData("id,weight\na,6\nb,3\ntotal kettle care,500", "a=6 b=3 total kettle care=500")]
    [InlineData(
        "id,weight\nTotal Station,5\nColgate Total,5\nTotally,10",
        "Total Station=5 Colgate Total=5 Totally=10"
    )]
    [InlineData("id,match,clicks\ntotal war,Broad,9\na,Exact,6\nb,Broad,3\nc,Broad,1", "total war=9 a=6 b=3 c=1")]
    [InlineData("id,match,clicks\na,Exact,9\ntotal cost,Broad,6\nb,Broad,3", "a=9 total cost=6 b=3")]
    [InlineData("id,weight\na,5\nTotal,1\nb,2", "a=5 Total=1 b=2")]
    [InlineData("id,unit,qty\na,m,1\nb,m,2\nc,Lump Sum,3", "a=1 b=2 c=3")]
    [InlineData("id,qty,remark\na,1,\nb,5,Total: 5 pallets\nc,2,", "a=1 b=5 c=2")]
    public void A_good_that_only_mentions_a_total_stays(string text, string goods) => Reading.OfGoods(text).Gave(goods);

    [Theory]
    [InlineData("id,weight\nTotal,50\na,6\nb,4", 2)]
    [InlineData("id,weight\na,6\nb,4\nTotal Amount Bid,12", 4)]
    [InlineData("id,weight\na,6\nb,4\nKitchen total,10", 4)]
    [InlineData("id,unit,qty\na,m,6\nb,m,4\nTotal street works,,12", 4)]
    [InlineData("id,unit,qty\na,m,6\nb,m,4\nc,m,1\nCyfanswm,,11", 5)]
    public void A_row_in_doubt_is_asked_about_and_either_answer_is_taken(string text, int row)
    {
        Reading.OfGoods(text).Refused($"row {row}:", "TotalRows=skip", "TotalRows=keep");

        int GoodsUnder(TotalRows answer) =>
            Reading.OfGoods(text, options: Reading.NoFlags with { TotalRows = answer }).Rows!.Count(c => c == '=');
        var rows = text.Count(c => c == '\n');
        Assert.Equal((rows - 1, rows), (GoodsUnder(TotalRows.Skip), GoodsUnder(TotalRows.Keep)));
    }

    [Fact]
    public void Keeping_a_row_in_doubt_does_not_bring_back_a_sure_total() =>
        Reading
            .OfGoods(
                "id,weight\na,6\nb,4\ntotal care,10\nTotal: Account,35",
                options: Reading.NoFlags with
                {
                    TotalRows = TotalRows.Keep,
                }
            )
            .Gave("a=6 b=4 total care=10");

    [Fact]
    public void Segments_and_their_totals_are_not_added_up_together() =>
        Reading
            .OfGoods(
                "id,device,clicks\na,Total,10\na,Phone,6\na,Desk,4\nb,Total,5\nb,Phone,3\nb,Desk,2",
                options: Reading.NoFlags with
                {
                    Repeats = RepeatedIds.Sum,
                }
            )
            .Refused("row 2:", "row 5", "TotalRows=skip");

    [Theory]
    [InlineData("bidder,amount\nEngineer’s Estimate,9\na,2\nb,1\nLow Bid,1\nAverage of bids,1.5", "a=2 b=1")]
    [InlineData("bidder,amount\na,2\nc,NO BID\nd,Non-Responsive\nb,1", "a=2 b=1")]
    [InlineData("bidder,amount,quality\na,2,1\nb,1,2\nTotal Paving,7,", "Total Paving=7 a=2 b=1")]
    public void Only_bidders_bid(string text, string bids) =>
        Assert.Equal(bids.Split(' ').Order(), Reading.OfBids(text).Rows?.Split(' ').Order());
}
