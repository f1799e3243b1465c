using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli.Tests;

/// <summary>Tables as analytics tools, schedulers and logs write them.</summary>
public sealed class ReportShapeTests
{
    private const string TwoYears =
        "# Start date: 20300101\nPage,Views\n/a,60\n/b,40\n\n# Start date: 20290101\nPage,Views\n/a,6\n/c,4";

    [Theory]
    [InlineData("Page,Views")]
    [InlineData("Campaign name,Link clicks")]
    [InlineData("Search term,Clicks")]
    [InlineData("Top queries,Clicks")]
    [InlineData("Page path and screen class,Views")]
    [InlineData("Landing page + query string,Sessions")]
    [InlineData("Ad set name,Impressions")]
    [InlineData("Session source / medium,Active users")]
    public void The_usual_columns_of_a_report_need_no_flag(string header) =>
        Reading.OfGoods($"{header}\na,6\nb,3").Gave("a=6 b=3");

    [Theory]
    [InlineData("Keyword status,Search term,Campaign,Ad group,Clicks\nOn,a,x,y,6\nOn,b,x,y,3")]
    [InlineData("Campaign,Placement,Clicks\nx,a,6\nx,b,3")]
    public void Of_a_reports_columns_the_first_names_the_goods_unless_another_says_so_better(string text) =>
        Reading.OfGoods(text).Gave("a=6 b=3");

    [Fact]
    public void A_second_period_is_not_added_to_the_first_unless_that_is_asked_for()
    {
        Reading.OfGoods(TwoYears).Gave("/a=60 /b=40", "row 7: a second table starts");
        Reading.OfGoods(TwoYears, "1", "2").Gave("/a=60 /b=40", "row 7: a second table starts");
        Reading.OfGoods(TwoYears, options: Reading.NoFlags with { SkipRows = "3-4" }).Gave("/a=6 /c=4");
        Reading
            .OfGoods(TwoYears, options: Reading.NoFlags with { Repeats = RepeatedIds.Sum })
            .Gave("/a=66 /b=40 /c=4", "were added");
    }

    [Theory]
    [InlineData("id,weight\na,6\nb,3\n\nid,weight\na,5\nc,1", "row 5", "SkipRows=5-7")]
    [InlineData("id,weight\na,6\nb,3\nid,weight\na,5\nc,1", "row 4", "SkipRows=4-6")]
    [InlineData("id,weight\na,6\nb,3\n\nEarlier\nid,weight\na,5", "row 6", "SkipRows=5-7")]
    public void A_fault_that_a_second_table_causes_says_where_it_starts(string text, string row, string advice)
    {
        Reading.OfGoods(text).Refused($"A second table starts at {row}", advice);
        Reading.OfGoods(text, options: Reading.NoFlags with { SkipRows = advice.Split('=')[1] }).Gave("a=6 b=3");
    }

    [Theory]
    [InlineData(3)]
    [InlineData(300)]
    public void A_table_is_found_among_others_however_far_down(int days)
    {
        var first = string.Concat(Enumerable.Range(0, days).Select(day => $"{day:0000},7\n"));
        var text = $"Nth day,New\n{first}\n# 2030\nPage title,Views\nHome,60\nPrices,30\n\n# 2030\nBrowser,Share\nx,75";
        foreach (var reading in new[] { Reading.OfGoods(text), Reading.OfGoods(text, "Page title", "Views") })
        {
            reading.Gave("Home=60 Prices=30", "row 1: another table starts");
            Assert.Contains($"row {days + 9}: a second table starts", reading.Notes);
        }
    }

    [Fact]
    public void A_mistyped_row_after_a_blank_one_does_not_end_the_table() =>
        Reading.OfGoods("id,weight\na,6\n\nb,three\nc,1").Refused("row 4:", "not a number");

    [Theory]
    [InlineData("JobID|CPU\n501|600\n501.batch|600\n501.0|590\n502_1|200\n502_1.extern|", "501=600 502_1=200")]
    [InlineData("JobID   CPU\n------- ---\n501     600\n501.ba+ 600\n502     200", "501=600 502=200")]
    [InlineData("id,CPU\n501,600\n501.batch,600\n503.0,5", "501=600 503.0=5")]
    public void A_job_is_sold_without_its_steps(string text, string goods) =>
        Reading.OfGoods(text, weight: "CPU").Gave(goods, "is a step of a job");

    [Fact]
    public void Numbered_items_are_not_steps() => Reading.OfGoods("item,qty\n1,5\n1.1,7\n2,4").Gave("1=5 1.1=7 2=4");

    [Theory]
    [InlineData("; job submit run\n1 0 90\n2 5 10", "1", "3", "1=90 2=10")]
    [InlineData("; Version: 2.2\n; job submit run\n  1   0 90\n  2   5 10", "job", "run", "1=90 2=10")]
    [InlineData("id weight\n\"top banner\" 1,5\nside 2", null, null, "top banner=1.5 side=2")]
    [InlineData("Item name   Weight\ntop banner  9\nside        2", null, null, "top banner=9 side=2")]
    public void Spaces_may_part_the_columns(string text, string? id, string? weight, string goods) =>
        Reading.OfGoods(text, id, weight).Gave(goods);

    [Fact]
    public void A_cell_too_many_or_too_few_between_spaces_is_refused()
    {
        Reading.OfGoods("id weight\nslot 1 900\nside 2").Refused("row 2:", "spaces part the columns");
        Reading.OfGoods("id wait weight procs\na 0 9 1\nb 7 2").Refused("row 3:", "spaces part the columns");
    }

    [Theory]
    [InlineData("投标人,投标报价（万元）")]
    [InlineData("bidder,金額（千円）")]
    [InlineData("bidder,금액(백만원)")]
    [InlineData("bidder,Цена (тыс. руб.)")]
    [InlineData("bidder,Prix (k€)")]
    [InlineData("bidder,Amount ($M)")]
    [InlineData("（単位：千円）\nbidder,amount")]
    [InlineData("bidder,amount\n,in thousands")]
    public void A_scale_is_noted_wherever_it_stands(string top) =>
        Reading.OfBids($"{top}\na,12.34\nb,13", amount: "2", bidder: "1").Gave("a=12.34 b=13", "not multiplied");

    [Fact]
    public void A_scale_of_weights_is_noted_too() =>
        Reading.OfGoods("id,Impressions (000s)\na,6").Gave("a=6", "not multiplied");

    [Fact]
    public void Three_decimal_places_are_asked_about_in_a_currency_that_has_none() =>
        Reading.OfBids("bidder,amount\na,1.000\nb,2.500", "JPY").Refused("DecimalMark=comma");
}
