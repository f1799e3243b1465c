using System.CommandLine;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>The flags that settle what a table of people leaves open.</summary>
internal sealed class PeopleFlags
{
    private readonly Dictionary<TableSetting, Option<string?>> _columns = new()
    {
        [TableSetting.IdColumn] = TableFlags.ColumnFlag("id"),
        [TableSetting.NameColumn] = TableFlags.ColumnFlag("name"),
        [TableSetting.EmailColumn] = TableFlags.ColumnFlag("email"),
    };
    private readonly Option<string?> _sheet = Flags.Text("--sheet", "name", "The workbook's sheet that holds them.");
    private readonly Option<string?> _skipRows = TableFlags.SkipRowsFlag();
    private readonly Option<string?> _encoding = TableFlags.EncodingFlag();

    public IEnumerable<Option> All => [.. _columns.Values, _sheet, _skipRows, _encoding];

    public Person[] Read(ParseResult call, string path)
    {
        var shell = Shell.Of(call);
        var options = new TableOptions((setting, value) => $"{FlagOf(setting).Name} {value}".TrimEnd(), shell.Report)
        {
            Summarize = shell.Report,
            Columns = TableFlags.Named(call, _columns),
            Sheet = call.GetValue(_sheet),
            SkipRows = call.GetValue(_skipRows),
            Encoding = call.GetValue(_encoding),
        };
        return PeopleTable.Read(InputFiles.Read(path, shell), options);
    }

    private Option<string?> FlagOf(TableSetting setting) =>
        setting switch
        {
            TableSetting.Sheet => _sheet,
            TableSetting.SkipRows => _skipRows,
            TableSetting.Encoding => _encoding,
            _ => _columns[setting],
        };
}
