using System.Text;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli.Tests;

/// <summary>What a reader made of a text: "name=number" for each row, or else its refusal.</summary>
internal sealed record Reading(string? Rows, string Refusal, string Notes)
{
    /// <summary>A message calls a setting by its name in the code, as in "TotalRows=skip".</summary>
    public static TableOptions NoFlags { get; } = new((setting, value) => $"{setting}={value}", _ => { });

    public static Reading OfGoods(
        string text,
        string? id = null,
        string? weight = null,
        TableOptions? options = null
    ) =>
        OfGoods(
            FileOf(text),
            WithColumns(options ?? NoFlags, (TableSetting.IdColumn, id), (TableSetting.WeightColumn, weight))
        );

    public static Reading OfGoods(InputFile file, TableOptions options) =>
        Of(options, noting => AuctionTables.Goods(file, noting).Select(good => $"{good.Id}={good.Weight}"));

    public static Reading OfBids(string text, string? currency = null, string? amount = null, string? bidder = null) =>
        OfBids(
            FileOf(text),
            WithColumns(NoFlags, (TableSetting.AmountColumn, amount), (TableSetting.BidderColumn, bidder)),
            currency
        );

    public static Reading OfBids(InputFile file, TableOptions options, string? currency)
    {
        var terms = new Terms { Currency = currency, Goods = [new Good("g", 1)] };
        return Of(options, noting =>
            AuctionTables.Bids(file, noting, terms).Select(bid => $"{bid.Bidder}={bid.Amount}")
        );
    }

    public static InputFile FileOf(string text) => new("table", Encoding.UTF8.GetBytes(text));

    public static TableOptions WithColumns(TableOptions options, params (TableSetting Setting, string? Column)[] given)
    {
        var columns = options.Columns.ToDictionary();
        foreach (var (setting, column) in given.Where(one => one.Column is not null))
        {
            columns[setting] = column!;
        }

        return options with
        {
            Columns = columns,
        };
    }

    public void Gave(string rows, string note = "")
    {
        Assert.Equal(rows, Rows ?? Refusal);
        Assert.Contains(note, Notes);
    }

    public void Refused(params string[] saying)
    {
        Assert.Null(Rows);
        Assert.All(saying, words => Assert.Contains(words, Refusal));
    }

    private static Reading Of(TableOptions options, Func<TableOptions, IEnumerable<string>> read)
    {
        var notes = new List<string>();
        try
        {
            var rows = string.Join(' ', read(options with { Note = notes.Add }));
            return new Reading(rows, "", string.Join('\n', notes));
        }
        catch (InvalidAuctionException error)
        {
            return new Reading(null, error.Message, string.Join('\n', notes));
        }
    }
}
