using System.Buffers.Text;
using System.Text;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Drafts;

/// <summary>
/// A draft's goods and roster, read by the command line's readers. Where those would name a flag, they name a field.
/// </summary>
internal sealed class DraftTables(Form form)
{
    // As base64 in the next submit, a larger file would pass the limit on a request.
    private const int LargestFileBytes = ApiLimits.RequestBytes / 8 * 5;

    private readonly List<string> _notes = [];
    private readonly List<string> _summaries = [];

    /// <summary>The label of each field that settles what a table leaves open.</summary>
    public static IReadOnlyDictionary<TableSetting, string> Labels { get; } =
        new Dictionary<TableSetting, string>
        {
            [TableSetting.IdColumn] = "Name column",
            [TableSetting.WeightColumn] = "Weight column",
            [TableSetting.Sheet] = "Sheet",
            [TableSetting.Encoding] = "Encoding",
            [TableSetting.DecimalMark] = "Decimal mark",
            [TableSetting.TotalRows] = "Total rows",
            [TableSetting.IncompleteRows] = "Incomplete rows",
            [TableSetting.SkipRows] = "Rows to leave out",
            [TableSetting.Repeats] = "Repeated names",
            [TableSetting.ZeroWeights] = "Goods of weight 0",
            [TableSetting.CurrencyColumn] = "Currency column",
        };

    /// <summary>Choices that a reader made for the operator.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <summary>A line for each table, which says what was read.</summary>
    public IReadOnlyList<string> Summaries => _summaries;

    /// <summary>Whether a message has named one of those fields.</summary>
    public bool NeedsHelp { get; private set; }

    /// <summary>The values and labels of a setting's field, or null if it takes text.</summary>
    public static (string, string)[]? Choices(TableSetting setting) =>
        setting switch
        {
            TableSetting.DecimalMark =>
            [
                ("", "Automatic"),
                ("point", "point, as in 1,234.5"),
                ("comma", "comma, as in 1.234,5"),
            ],
            TableSetting.TotalRows =>
            [
                ("", "Automatic"),
                ("skip", "skip: they are sums"),
                ("keep", "keep: they are goods"),
            ],
            TableSetting.IncompleteRows => [("", "Refuse them"), ("skip", "skip: leave them out")],
            TableSetting.Repeats => [("", "Refuse them"), ("sum", "sum: add up their weights")],
            TableSetting.ZeroWeights => [("", "Tell me"), ("keep", "keep them"), ("drop", "drop: leave them out")],
            _ => null,
        };

    /// <summary>A browser sends a file once, so it is carried on in a hidden field.</summary>
    public void Keep(InputFile? upload)
    {
        if (upload is null)
        {
            return;
        }

        if (upload.Bytes.Length > LargestFileBytes)
        {
            form.Fault(
                "file",
                $"The file is past the console's limit of {LargestFileBytes >> 20} MB. "
                    + "The command 'auction rounds create' takes larger ones."
            );
            return;
        }

        form["kept"] = Convert.ToBase64String(upload.Bytes.Span);
        form["kept-name"] = upload.Name;
    }

    public Good[]? Goods()
    {
        var text = form.Raw("goods");
        var fileName = form["kept-name"];
        var isTyped = !string.IsNullOrWhiteSpace(text);
        if (fileName.Length > 0 && isTyped)
        {
            form.Fault("goods", $"There are goods both here and in {fileName}. Empty this box, or untick the file.");
            return null;
        }

        if (fileName.Length > 0)
        {
            var options = GoodsOptions() with { Encoding = Setting(TableSetting.Encoding) };
            return form.Try("file", () => AuctionTables.Goods(KeptFile(fileName), options));
        }

        if (isTyped)
        {
            return form.Try("goods", () =>
                AuctionTables.Goods(Typed(WithHeadings(WithSeparators(text))), GoodsOptions())
            );
        }

        if (form.FaultOf("file") is null)
        {
            form.Fault("goods", "Type or paste the goods, or choose a file.");
        }

        return null;
    }

    public RosterLine[]? Roster(Terms terms) => form.Read<RosterLine[]>("roster", text =>
        {
            text = TypedLists.Roster(text);
            form["roster"] = text;
            return AuctionTables.Roster(Typed(text) with { Name = "The list of bidders" }, RosterOptions(), terms);
        });

    private static InputFile Typed(string text) => new("The list", Encoding.UTF8.GetBytes(text));

    private static string FirstLine(string text) => text.TrimStart().Split('\n', 2)[0].Trim();

    // A comma comes last, as it may be a decimal mark.
    private static char SeparatorOf(string text) => "\t;".FirstOrDefault(FirstLine(text).Contains, ',');

    private string WithSeparators(string text)
    {
        var parted = Setting(TableSetting.WeightColumn) is null ? TypedLists.Goods(text, SeparatorOf(text)) : text;
        if (parted != text && TypedLists.MayHaveSplitNumber(text))
        {
            _notes.Add("Only the digits after a line's last space were read as its weight. Check the list above.");
        }

        form["goods"] = parted;
        return parted;
    }

    /// <summary>
    /// People type no headings. They are added in the form too, so that a message's row is the line that is seen.
    /// </summary>
    private string WithHeadings(string text)
    {
        var separator = SeparatorOf(text);
        var cells = FirstLine(text).Split(separator);
        var endsInNumber = cells[^1].Any(char.IsAsciiDigit) && !cells[^1].Any(char.IsLetter);
        if (cells.Length < 2 || !endsInNumber || Setting(TableSetting.WeightColumn) is not null)
        {
            return text;
        }

        var headings = separator == '\t' ? "good\tweight" : $"good{separator} weight";
        form["goods"] = $"{headings}\n{text.TrimStart()}";
        return form.Raw("goods");
    }

    private InputFile KeptFile(string name) =>
        Base64.IsValid(form["kept"])
            ? new(name, Convert.FromBase64String(form["kept"]))
            : throw new InvalidAuctionException("The file was damaged on its way. Choose it again.");

    private string? Setting(TableSetting setting) => form.Text($"{setting}", Labels[setting]);

    private T? Choice<T>(TableSetting setting)
        where T : struct, Enum =>
        Enum.TryParse<T>(Setting(setting), ignoreCase: true, out var choice) && Enum.IsDefined(choice) ? choice : null;

    private TableOptions Options(Func<TableSetting, string?, string> spell) =>
        new(spell, _notes.Add)
        {
            Summarize = _summaries.Add,
            MaxRows = Limits.GoodsPerRound,
            DecimalMark = Choice<DecimalMark>(TableSetting.DecimalMark),
        };

    private TableOptions GoodsOptions() =>
        Options(FieldOf) with
        {
            Columns = new[] { TableSetting.IdColumn, TableSetting.WeightColumn, TableSetting.CurrencyColumn }
                .Where(column => Setting(column) is not null)
                .ToDictionary(column => column, column => Setting(column)!),
            Sheet = Setting(TableSetting.Sheet),
            SkipRows = Setting(TableSetting.SkipRows),
            TotalRows = Choice<TotalRows>(TableSetting.TotalRows),
            IncompleteRows = Choice<IncompleteRows>(TableSetting.IncompleteRows),
            Repeats = Choice<RepeatedIds>(TableSetting.Repeats),
            ZeroWeights = Choice<ZeroWeights>(TableSetting.ZeroWeights),
        };

    /// <summary>The other fields are about the goods. A roster is typed, so it is mended where it stands.</summary>
    private TableOptions RosterOptions() =>
        Options(
            (setting, value) =>
                setting switch
                {
                    TableSetting.DecimalMark => FieldOf(setting, value),
                    TableSetting.SkipRows or TableSetting.IncompleteRows => "the delete key",
                    _ => "a first line of headings",
                }
        );

    private string FieldOf(TableSetting setting, string? value)
    {
        NeedsHelp = true;
        return value is null ? $"“{Labels[setting]}” below" : $"“{Labels[setting]}: {value}”";
    }
}
