using System.Globalization;
using System.Text.RegularExpressions;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli.Tests;

public sealed partial class DressedTableTests
{
    private const int Tables = 1_000;
    private const int MostQuestions = 6;

    [Fact]
    public void A_dressed_table_reads_as_the_clean_one_or_a_refusal_names_a_row_and_a_flag_that_lead_to_it()
    {
        var asked = new Dictionary<TableSetting, int>();
        var readAtOnce = 0;
        for (var seed = 0; seed < Tables; seed++)
        {
            var table = new DressedTable(seed);
            var file = table.Save();
            var options = Reading.NoFlags;
            var reading = Read(table, file, options);
            readAtOnce += reading.Rows is null ? 0 : 1;
            for (var question = 0; reading.Rows is null && question < MostQuestions; question++)
            {
                var advice = Advice().Match(reading.Refusal);
                Assert.True(advice.Success, $"Seed {seed} names no row or flag: {reading.Refusal}\n{table.Text}");
                var setting = Enum.Parse<TableSetting>(advice.Groups["setting"].Value);
                asked[setting] = asked.GetValueOrDefault(setting) + 1;
                options = Answer(table, setting, reading.Refusal, options);
                reading = Read(table, file, options);
            }

            Assert.True(table.Clean == reading.Rows, $"Seed {seed} is {table.Clean}, but gave {reading}\n{table.Text}");
        }

        Assert.True(readAtOnce > Tables / 10, $"Only {readAtOnce} tables were read with no question.");
        Assert.Equal(7, asked.Count);
    }

    private static Reading Read(DressedTable table, InputFile file, TableOptions options) =>
        table.IsBids ? Reading.OfBids(file, options, "BDT") : Reading.OfGoods(file, options);

    /// <summary>What the table's author would say. It gives only the flag that was named.</summary>
    private static TableOptions Answer(
        DressedTable table,
        TableSetting setting,
        string refusal,
        TableOptions options
    ) =>
        setting switch
        {
            TableSetting.IdColumn or TableSetting.BidderColumn => Reading.WithColumns(
                options,
                (setting, table.NameColumn)
            ),
            TableSetting.WeightColumn or TableSetting.AmountColumn => Reading.WithColumns(
                options,
                (setting, table.NumberColumn)
            ),
            TableSetting.DecimalMark => options with { DecimalMark = table.Mark },
            TableSetting.Repeats => options with { Repeats = RepeatedIds.Sum },
            TableSetting.TotalRows => AnswerOnTotals(table, refusal, options),
            _ => options,
        };

    private static TableOptions AnswerOnTotals(DressedTable table, string refusal, TableOptions options)
    {
        var named = RowNumber()
            .Matches(refusal)
            .Select(row => int.Parse(row.Value, CultureInfo.InvariantCulture))
            .ToList();
        var totals = named.FindAll(table.TotalRows.Contains);
        return totals.Count == named.Count
            ? options with
            {
                TotalRows = TotalRows.Skip,
            }
            : options with
            {
                TotalRows = TotalRows.Keep,
                SkipRows = string.Join(',', totals),
            };
    }

    [GeneratedRegex(@"\Atable, row \d+: .*? (?<setting>[A-Z]\w+)=")]
    private static partial Regex Advice();

    [GeneratedRegex(@"(?<=row )\d+")]
    private static partial Regex RowNumber();
}
