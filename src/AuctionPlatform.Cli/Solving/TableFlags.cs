using System.CommandLine;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>The flags that name the goods and bids files, and settle what those leave open.</summary>
internal sealed class TableFlags
{
    private readonly FileFlags _goods = new("goods", "id and weight", TableSetting.IdColumn, TableSetting.WeightColumn);
    private readonly FileFlags _bids = new(
        "bids",
        "bidder, amount and perhaps quality",
        TableSetting.BidderColumn,
        TableSetting.AmountColumn,
        TableSetting.QualityColumn
    );
    private readonly Option<DecimalMark?> _decimalMark = Flags.Choice<DecimalMark>(
        "--decimal-mark",
        "Decides a number such as 1,234 where its file does not."
    );
    private readonly Option<string?> _encoding = Flags.Text(
        "--encoding",
        "name",
        "The code page of a table that is not Unicode, such as windows-1251."
    );
    private readonly Option<TotalRows?> _totalRows = Flags.Choice<TotalRows>(
        "--total-rows",
        "Whether a row named Total is left out or is data."
    );

    public IEnumerable<Option> All =>
        [_goods.Path, _bids.Path, .. _goods.Details, .. _bids.Details, _decimalMark, _encoding, _totalRows];

    public bool HasGoods(ParseResult call) => call.GetValue(_goods.Path) is not null;

    public bool HasBids(ParseResult call) => call.GetValue(_bids.Path) is not null;

    public Good[] Goods(ParseResult call) => AuctionTables.Goods(Read(call, _goods), Options(call, _goods));

    public Bid[] Bids(ParseResult call, Terms terms) =>
        AuctionTables.Bids(Read(call, _bids), Options(call, _bids), terms);

    private InputFile Read(ParseResult call, FileFlags file) =>
        call.GetValue(_goods.Path) == InputFiles.StandardInput && call.GetValue(_bids.Path) == InputFiles.StandardInput
            ? throw new CommandException("Only one of --goods and --bids can be standard input.")
            : InputFiles.Read(call.GetValue(file.Path)!, Shell.Of(call));

    private TableOptions Options(ParseResult call, FileFlags file) =>
        new((setting, value) => Spell(file, setting, value), Shell.Of(call).Report)
        {
            Columns = file
                .Columns.Where(column => call.GetValue(column.Value) is not null)
                .ToDictionary(column => column.Key, column => call.GetValue(column.Value)!),
            Sheet = call.GetValue(file.Sheet),
            Encoding = call.GetValue(_encoding),
            DecimalMark = call.GetValue(file.DecimalMark) ?? call.GetValue(_decimalMark),
            TotalRows = call.GetValue(_totalRows),
        };

    private string Spell(FileFlags file, TableSetting setting, string? value)
    {
        Option flag = setting switch
        {
            TableSetting.Sheet => file.Sheet,
            TableSetting.Encoding => _encoding,
            TableSetting.DecimalMark => file.DecimalMark,
            TableSetting.TotalRows => _totalRows,
            _ => file.Columns[setting],
        };
        return $"{flag.Name} {value}".TrimEnd();
    }

    private sealed class FileFlags(string contents, string columns, params TableSetting[] settings)
    {
        public Option<string?> Path { get; } =
            Flags.Text($"--{contents}", "file", $"A CSV, TSV or xlsx table with the columns {columns}.");

        public Dictionary<TableSetting, Option<string?>> Columns { get; } =
            settings.ToDictionary(setting => setting, ColumnFlag);

        public Option<string?> Sheet { get; } =
            Flags.Text($"--{contents}-sheet", "name", $"The workbook's sheet that holds the {contents}.");

        public Option<DecimalMark?> DecimalMark { get; } =
            Flags.Choice<DecimalMark>($"--{contents}-decimal-mark", $"As --decimal-mark, for the {contents} alone.");

        public IEnumerable<Option> Details => [.. Columns.Values, Sheet, DecimalMark];

        private static Option<string?> ColumnFlag(TableSetting setting)
        {
            var name = JsonText.NameOf(setting)[..^"column".Length];
            return Flags.Text(
                $"--{name}-column",
                "header",
                $"The {name} column, by its header or its position from 1."
            );
        }
    }
}
