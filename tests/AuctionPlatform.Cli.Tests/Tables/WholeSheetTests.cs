using AuctionPlatform.Tables;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Cli.Tests;

/// <summary>Marks, headers and footnotes are told from all that a sheet shows.</summary>
public sealed class WholeSheetTests
{
    [Theory]
    [InlineData("id,weight,cost\na,12.050,\"3,50\"\nb,488,0", "a=12050 b=488")]
    [InlineData("id\tweight\trate\na\t1.234\t6,76 %\nb\t2\t --", "a=1234 b=2")]
    [InlineData("id;weight;cost\na;1,234;$5.00", "a=1234")]
    [InlineData("id;weight;reach\na;1.234;1.234.567", "a=1234")]
    [InlineData("id,weight\na,1.234\nb,488\nTotal,1.722", "a=1234 b=488")]
    [InlineData("id,weight\na,1.234\nb,4\nTotal: Account,1.234.567", "a=1234 b=4")]
    [InlineData("id,weight,lots,note\na,1.234,\"1,2\",late\nb,2,3,\"1,5\"\nc,1,4,early", "a=1.234 b=2 c=1")]
    [InlineData("Pos.;id;weight;cost\n1.1;a;1.234;2,50", "a=1234")]
    public void Other_columns_show_the_marks(string text, string goods) => Reading.OfGoods(text).Gave(goods);

    [Theory]
    [InlineData("id,Impr.\na,1.234\nb,488")]
    [InlineData("id,weight\na,12.050\nb,488")]
    [InlineData("id,weight,x,y\na,1.234,2.5,\"2,5\"")]
    [InlineData("id;weight;version\na;1.234;2.5")]
    public void Marks_that_nothing_shows_or_that_columns_dispute_are_asked_about(string text) =>
        Reading.OfGoods(text).Refused("row 2:", "DecimalMark=comma");

    [Theory]
    [InlineData("Text,Strength,Impr.\nRed,Poor,4\nBlue,Good,3", "1", "Impr.")]
    [InlineData("Ad report\n1 May 2031 - 7 May 2031\nText,Strength,Seen\nRed,Good,4\nBlue,Good,3", "1", "3")]
    [InlineData("Project no.,1234\n\nText,Seen,Unit\nRed,4,Lot\nBlue,3,Lot", "1", "2")]
    [InlineData("Text,Q1 2031\nRed,4\nBlue,3", "1", "2")]
    [InlineData("Name,2031\nRed,4\nBlue,3", "1", "2")]
    [InlineData("Name,2030,2031\nRed,1,4\nBlue,1,3", null, "2031")]
    [InlineData("Week 1 | 2\nRed,4\nBlue,3", "1", "2")]
    [InlineData("Item,Acme,,Bolt,\n,Each,Sum,Each,Sum\nRed,1,2,1,4\nBlue,1,2,1,3", null, "Bolt Sum")]
    [InlineData("Item,\"Total\r\n  Price*\"\nRed,4\nBlue,3", null, "total price")]
    [InlineData("Works list\nItem,Qty\nRed,4\nPage 1 of 2\nWorks list\nItem,Qty\nBlue,3", null, null)]
    public void The_header_is_the_row_above_all_data(string text, string? id, string? weight) =>
        Reading.OfGoods(text, id, weight).Gave("Red=4 Blue=3");

    [Theory]
    [InlineData("Text,Strength,Seen\nRed,Poor,4\nBlue,Good,3\nPink,Poor,1", null)]
    [InlineData("Text,Strength,Seen\nRed,Poor,4\nBlue,Good, --\nPink,Poor,1", "3")]
    [InlineData("Text,Strength,Seen\nRed,Poor,4\nBlue,Good,3\nPink,Poor,1", "Seen")]
    [InlineData("Text,Unit,Seen\nRed,Lot,4\nBlue,Item,3\nPink,Lot,1", "3")]
    public void A_word_in_the_data_makes_no_header(string text, string? weight) =>
        Reading.OfGoods(text, weight: weight).Refused("row 1:", "'Text'", "IdColumn=");

    [Theory]
    [InlineData("a,\"$1,200.00*\"\nb,2")]
    [InlineData("a,**1200\nb,2")]
    [InlineData("a,1200.00 (1)\nb,2\n(1) Corrected,")]
    [InlineData("a,1200†\n† After a discount,\nb,2")]
    [InlineData("a,1200\nb,2\n* Corrected, see the letter")]
    [InlineData("a,1200\nb,2\nNote: unofficial\nPrepared by:,Purchasing")]
    [InlineData("a,1200\nb,2\nAll bids are subject to review by the council,")]
    public void A_footnote_and_its_mark_are_passed_over_with_a_note(string rows) =>
        Reading.OfBids($"bidder,amount\n{rows}").Gave("a=1200 b=2", "footnote");

    [Theory]
    [InlineData("Acme Paving Company,")]
    [InlineData("c,-")]
    [InlineData("c,n/a")]
    [InlineData("--,7")]
    public void A_row_with_a_gap_is_refused_until_the_user_leaves_it_out(string row)
    {
        var file = Reading.FileOf($"bidder,amount\na,2\n{row}");

        Reading.OfBids(file, Reading.NoFlags, null).Refused("row 3:", "IncompleteRows=skip");
        Reading.OfBids(file, Reading.NoFlags with { IncompleteRows = IncompleteRows.Skip }, null).Gave("a=2", "row 3");
        Reading.OfBids(file, Reading.NoFlags with { SkipRows = "3-9" }, null).Gave("a=2");
    }

    [Fact]
    public void A_footnote_in_another_column_gets_its_note_too() =>
        Reading.OfBids("no,bidder,amount\n1,a,2\n*Corrected,,").Gave("a=2", "footnote");

    [Theory]
    [InlineData("bidder,amount\na,2\nb,$0.00", "row 3: 'b' asks for 0")]
    [InlineData("bidder,amount,status\na,2,\nb,1,Non-responsive", "row 3: the bid of 'b' is marked")]
    [InlineData("bidder,Amount (US$ million)\na,2\nb,1", "not multiplied")]
    public async Task A_bid_that_may_not_mean_what_it_says_is_read_with_a_note(string bids, string note)
    {
        using var scratch = new Scratch();
        string[] terms = ["--direction", "procurement", "--reserve", "9", "--json"];
        var goods = scratch.Write("goods.csv", "id,weight\ng,1");

        var run = await Run.Piped(bids, ["solve", "--goods", goods, "--bids", "-", .. terms]);

        Assert.Equal(2, run.Json["awards"]!.AsArray().Count);
        Assert.Contains(note, run.Error);
    }

    [Fact]
    public void Repeats_are_added_up_before_weights_of_0_are_counted()
    {
        const string Text = "id,clicks\na,0\nb, --\na,2\nc,1";
        var summing = Reading.NoFlags with { Repeats = RepeatedIds.Sum };

        Reading.OfGoods(Text, options: summing).Gave("a=2 b=0 c=1", "1 of 3 goods has weight 0");
        Reading.OfGoods(Text, options: summing with { ZeroWeights = ZeroWeights.Drop }).Gave("a=2 c=1", "left out");
    }

    [Fact]
    public async Task The_flags_for_repeats_and_zeros_apply_to_json_too()
    {
        const string Json = """
            {"goods": [{"id": "a", "weight": 1}, {"id": "b", "weight": 0}, {"id": "a", "weight": 2}],
             "bids": [{"bidder": "x", "amount": 1}]}
            """;

        var run = await Run.Piped(Json, "solve", "-", "--repeats", "sum", "--zero-weights", "drop", "--csv");

        Assert.Contains("1,x,a,3,", run.Succeeded().Output);
    }

    [Theory]
    [InlineData("<html><table><tr><td>id</td></tr></table></html>", "web page")]
    [InlineData("%PDF-1.7", "PDF")]
    public void Another_format_is_told_how_to_be_saved(string text, string format) =>
        Reading.OfGoods(text).Refused(format, "xlsx or CSV");
}
