using System.Buffers.Text;
using System.Text;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Frame;
using Microsoft.AspNetCore.Http;

namespace AuctionPlatform.Web.WebConsole.Drafts;

/// <summary>A draft's goods and roster, read by the command line's readers. Where those would name a flag, they name a field.</summary>
internal sealed class DraftTables(Form form)
{
    // As base64 in the next submit, a larger file would pass the limit on a request.
    private const int LargestFileBytes = Limits.RequestBytes / 8 * 5;

    private readonly List<string> _notes = [];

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
        };

    /// <summary>Choices that a reader made for the operator.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <summary>Whether a message has named one of those fields.</summary>
    public bool NeedsHelp { get; private set; }

    /// <summary>A browser sends a file once, so it is carried on in a hidden field.</summary>
    public async Task KeepAsync(IFormFile? upload, CancellationToken cancel)
    {
        if (upload is { Length: > LargestFileBytes })
        {
            form.Fault(
                "file",
                $"The file is past the console's limit of {LargestFileBytes >> 20} MB. The command 'auction rounds create' takes larger ones."
            );
        }
        else if (upload is { FileName.Length: > 0 })
        {
            using var bytes = new MemoryStream();
            await upload.CopyToAsync(bytes, cancel);
            (form["kept"], form["kept-name"]) = (
                Convert.ToBase64String(bytes.ToArray()),
                Words.Shorten(upload.FileName, 100)
            );
        }
    }

    public Good[]? Goods()
    {
        var (text, fileName) = (form.Raw("goods"), form["kept-name"]);
        if (fileName.Length > 0 && !string.IsNullOrWhiteSpace(text))
        {
            form.Fault("goods", $"There are goods both here and in {fileName}. Empty this box, or untick the file.");
        }
        else if (fileName.Length > 0)
        {
            return form.Try("file", () =>
                AuctionTables.Goods(
                    KeptFile(fileName),
                    GoodsOptions() with
                    {
                        Encoding = Setting(TableSetting.Encoding),
                    }
                )
            );
        }
        else if (!string.IsNullOrWhiteSpace(text))
        {
            return form.Try("goods", () => AuctionTables.Goods(Typed(WithHeadings(text)), GoodsOptions()));
        }
        else if (form.FaultOf("file") is null)
        {
            form.Fault("goods", "Type or paste the goods, or choose a file.");
        }

        return null;
    }

    public RosterLine[]? Roster(Terms terms) => form.Read<RosterLine[]>("roster", text =>
        {
            var first = FirstLine(text);
            if (!first.Contains(SeparatorOf(text)) && !first.Equals("bidder", StringComparison.OrdinalIgnoreCase))
            {
                form["roster"] = text = $"bidder\n{text}";
            }

            return
            [
                .. AuctionTables
                    .Roster(Typed(text), Options(), terms)
                    .Select(line => new RosterLine(line.Bidder, line.Quality, line.Weights)),
            ];
        });

    private static InputFile Typed(string text) => new("The list", Encoding.UTF8.GetBytes(text));

    private static string FirstLine(string text) => text.TrimStart().Split('\n', 2)[0].Trim();

    // A comma comes last, as it may be a decimal mark.
    private static char SeparatorOf(string text) => "\t;".FirstOrDefault(FirstLine(text).Contains, ',');

    /// <summary>People type no headings. They are added in the form too, so that a message's row is the line that the operator sees.</summary>
    private string WithHeadings(string text)
    {
        var separator = SeparatorOf(text);
        var isHeadless =
            FirstLine(text).Split(separator) is [_, .., var last]
            && last.Any(char.IsAsciiDigit)
            && !last.Any(char.IsLetter);
        var namesColumns = Setting(TableSetting.WeightColumn) is not null;
        return form["goods"] =
            isHeadless && !namesColumns
                ? $"good{separator}{(separator == '\t' ? "" : " ")}weight\n{text.TrimStart()}"
                : text;
    }

    private InputFile KeptFile(string name) =>
        Base64.IsValid(form["kept"])
            ? new(name, Convert.FromBase64String(form["kept"]))
            : throw new InvalidAuctionException("The file was damaged on its way. Choose it again.");

    private string? Setting(TableSetting setting) => form.Text($"{setting}", Labels[setting]);

    private TableOptions Options() =>
        new(Spell, _notes.Add)
        {
            MaxRows = Limits.GoodsPerRound,
            DecimalMark = Setting(TableSetting.DecimalMark) switch
            {
                "point" => DecimalMark.Point,
                "comma" => DecimalMark.Comma,
                _ => null,
            },
            TotalRows = Setting(TableSetting.TotalRows) switch
            {
                "skip" => TotalRows.Skip,
                "keep" => TotalRows.Keep,
                _ => null,
            },
        };

    private TableOptions GoodsOptions() =>
        Options() with
        {
            Sheet = Setting(TableSetting.Sheet),
            Columns = new[] { TableSetting.IdColumn, TableSetting.WeightColumn }
                .Where(column => Setting(column) is not null)
                .ToDictionary(column => column, column => Setting(column)!),
        };

    private string Spell(TableSetting setting, string? value)
    {
        NeedsHelp = true;
        return !Labels.TryGetValue(setting, out var label) ? "a first line of headings"
            : value is null ? $"“{label}” below"
            : $"“{label}: {value}”";
    }
}
