using System.CommandLine;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli;

/// <summary>The flags that name the goods and bids files, and settle what those leave open.</summary>
internal sealed class TableFlags
{
    private readonly FileFlags _goods = new(
        "goods",
        "id and weight",
        new()
        {
            [TableSetting.IdColumn] = ColumnFlag("id"),
            [TableSetting.WeightColumn] = ColumnFlag("weight"),
            [TableSetting.CurrencyColumn] = Flags.Text(
                "--goods-currency-column",
                "header",
                "As --currency-column, for weights that are money."
            ),
        }
    );
    private readonly FileFlags _bids = new(
        "bids",
        "bidder, amount and perhaps quality, capacity or bonus",
        new()
        {
            [TableSetting.BidderColumn] = ColumnFlag("bidder"),
            [TableSetting.AmountColumn] = ColumnFlag("amount"),
            [TableSetting.QualityColumn] = ColumnFlag("quality"),
            [TableSetting.CapacityColumn] = ColumnFlag("capacity"),
            [TableSetting.BonusColumn] = ColumnFlag("bonus"),
            [TableSetting.CurrencyColumn] = Flags.Text(
                "--currency-column",
                "header",
                "The column that gives the amounts' currency; with none, only the amounts' own cells count."
            ),
        }
    );
    private readonly Option<DecimalMark?> _decimalMark = DecimalMarkFlag();
    private readonly Option<string?> _encoding = EncodingFlag();
    private readonly Option<TotalRows?> _totalRows = TotalRowsFlag();
    private readonly Option<IncompleteRows?> _incompleteRows = Flags.Choice<IncompleteRows>(
        "--incomplete-rows",
        "Whether a row with no name or no number is refused (the default) or left out."
    );
    private readonly Option<RepeatedIds?> _repeats = Flags.Choice<RepeatedIds>(
        "--repeats",
        "Whether goods with one id are refused (the default) or have their weights added up."
    );
    private readonly Option<ZeroWeights?> _zeroWeights = Flags.Choice<ZeroWeights>(
        "--zero-weights",
        "Whether goods of weight 0 are kept (the default) or left out."
    );

    public IEnumerable<Option> All => [_goods.Path, _bids.Path, .. _goods.Details, .. _bids.Details, .. Common];

    /// <summary>For a command that takes no bids.</summary>
    public IEnumerable<Option> OfGoods => [_goods.Path, .. _goods.Details, .. Common];

    private Option[] Common => [_decimalMark, _encoding, _totalRows, _incompleteRows, _repeats, _zeroWeights];

    public static Option<string?> ColumnFlag(string name) =>
        Flags.Text($"--{name}-column", "header", $"The {name} column, by its header or its position from 1.");

    public static Option<string?> EncodingFlag() =>
        Flags.Text("--encoding", "name", "The code page of a table that is not Unicode, such as windows-1251.");

    public static Option<string?> SkipRowsFlag() =>
        Flags.Text("--skip-rows", "rows", "Rows to leave out, such as 4,9-12.");

    public static Option<DecimalMark?> DecimalMarkFlag() =>
        Flags.Choice<DecimalMark>("--decimal-mark", "Decides a number such as 1,234 where its file does not.");

    public static Option<TotalRows?> TotalRowsFlag() =>
        Flags.Choice<TotalRows>("--total-rows", "Whether a row that may be a total is left out or is data.");

    /// <summary>The columns that the user named.</summary>
    public static Dictionary<TableSetting, string> Named(
        ParseResult call,
        Dictionary<TableSetting, Option<string?>> columns
    ) =>
        columns
            .Where(column => call.GetValue(column.Value) is not null)
            .ToDictionary(column => column.Key, column => call.GetValue(column.Value)!);

    public bool HasGoods(ParseResult call) => call.GetValue(_goods.Path) is not null;

    public bool HasBids(ParseResult call) => call.GetValue(_bids.Path) is not null;

    public Good[] Goods(ParseResult call) => AuctionTables.Goods(Read(call, _goods), Options(call, _goods));

    public Bid[] Bids(ParseResult call, Terms terms) =>
        AuctionTables.Bids(Read(call, _bids), Options(call, _bids), terms);

    /// <summary>A roster has no flags of its own. It is short and made for the round, so it is mended in its file.</summary>
    public RosterLine[] Roster(ParseResult call, string path, Terms terms)
    {
        string Spell(TableSetting setting, string? value) =>
            setting switch
            {
                TableSetting.DecimalMark => $"{_decimalMark.Name} {value}".TrimEnd(),
                TableSetting.Encoding => $"{_encoding.Name} {value}".TrimEnd(),
                _ => "an edit to the file",
            };
        var options = new TableOptions(Spell, Shell.Of(call).Report)
        {
            Summarize = Shell.Of(call).Report,
            Encoding = call.GetValue(_encoding),
            DecimalMark = call.GetValue(_decimalMark),
        };
        return AuctionTables.Roster(InputFiles.Read(path, Shell.Of(call)), options, terms);
    }

    /// <summary>Applies --repeats and --zero-weights to goods that came from no table.</summary>
    public T Tidied<T>(ParseResult call, T terms)
        where T : Terms => (T)((Terms)terms with { Goods = AuctionTables.Tidied(terms.Goods, Options(call, _goods)) });

    private InputFile Read(ParseResult call, FileFlags file)
    {
        var isPiped = call.GetValue(_goods.Path) == InputFiles.StandardInput;
        if (isPiped && call.GetValue(_bids.Path) == InputFiles.StandardInput)
        {
            throw new CommandException("Only one of --goods and --bids can be standard input.");
        }

        return InputFiles.Read(call.GetValue(file.Path)!, Shell.Of(call));
    }

    private TableOptions Options(ParseResult call, FileFlags file) =>
        new((setting, value) => $"{FlagOf(setting, file, call).Name} {value}".TrimEnd(), Shell.Of(call).Report)
        {
            Summarize = Shell.Of(call).Report,
            Columns = Named(call, file.Columns),
            Sheet = call.GetValue(file.Sheet),
            Encoding = call.GetValue(_encoding),
            SkipRows = call.GetValue(file.SkipRows),
            DecimalMark = call.GetValue(file.DecimalMark) ?? call.GetValue(_decimalMark),
            TotalRows = call.GetValue(file.TotalRows) ?? call.GetValue(_totalRows),
            IncompleteRows = call.GetValue(_incompleteRows),
            Repeats = call.GetValue(_repeats),
            ZeroWeights = call.GetValue(_zeroWeights),
        };

    private Option FlagOf(TableSetting setting, FileFlags file, ParseResult call) =>
        setting switch
        {
            TableSetting.Sheet => file.Sheet,
            TableSetting.Encoding => _encoding,
            TableSetting.SkipRows => file.SkipRows,
            TableSetting.DecimalMark => file.DecimalMark,
            TableSetting.TotalRows => call.GetValue(file.TotalRows) is null ? _totalRows : file.TotalRows,
            TableSetting.IncompleteRows => _incompleteRows,
            TableSetting.Repeats => _repeats,
            TableSetting.ZeroWeights => _zeroWeights,
            _ => file.Columns[setting],
        };

    private sealed class FileFlags(
        string contents,
        string columnNames,
        Dictionary<TableSetting, Option<string?>> columns
    )
    {
        public Option<string?> Path { get; } =
            Flags.Text($"--{contents}", "file", $"A CSV, TSV or Excel table with the columns {columnNames}.");

        public Dictionary<TableSetting, Option<string?>> Columns { get; } = columns;

        public Option<string?> Sheet { get; } =
            Flags.Text($"--{contents}-sheet", "name", $"The workbook's sheet that holds the {contents}.");

        public Option<string?> SkipRows { get; } =
            Flags.Text($"--{contents}-skip-rows", "rows", $"Rows of the {contents} to leave out, such as 4,9-12.");

        public Option<DecimalMark?> DecimalMark { get; } =
            Flags.Choice<DecimalMark>($"--{contents}-decimal-mark", $"As --decimal-mark, for the {contents} alone.");

        public Option<TotalRows?> TotalRows { get; } =
            Flags.Choice<TotalRows>($"--{contents}-total-rows", $"As --total-rows, for the {contents} alone.");

        public IEnumerable<Option> Details => [.. Columns.Values, Sheet, SkipRows, DecimalMark, TotalRows];
    }
}
