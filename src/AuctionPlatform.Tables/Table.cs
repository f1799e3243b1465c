using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>A file's rows of data, each with a name and a number.</summary>
internal sealed class Table
{
    private readonly DataRows _data;

    public Table(InputFile file, TableKind kind, TableOptions options)
    {
        Layout = Layout.Find(file, kind, options);
        _data = new DataRows(Layout);
    }

    public Layout Layout { get; }

    public Header Header => Layout.Header;

    public Sheet Sheet => Header.Sheet;

    public TableOptions Options => Header.Options;

    public List<Row> Rows => _data.Rows;

    public Row? Units => _data.Units;

    public FoundTotals Totals => _data.Totals;

    /// <summary>The name in each row.</summary>
    public string[] Names()
    {
        var what = $"the {Layout.Kind.Name.Name}";
        var names = new string[Rows.Count];
        foreach (var (index, row) in Rows.Index())
        {
            var name = Layout.NameIn(row).Text;
            Sheet.Check(row, () => Validation.CheckText(name, what));
            names[index] = Phrases.Composed(name);
        }

        return names;
    }

    /// <param name="advice">What the user can do about the second row of a name.</param>
    public void RequireDistinct(string[] names, Func<Row, string> advice)
    {
        var rowsByName = new Dictionary<string, int>(names.Length);
        foreach (var (index, row) in Rows.Index())
        {
            if (!rowsByName.TryAdd(names[index], row.Number))
            {
                var first = rowsByName[names[index]];
                var remedy = _data.OtherTables.AdviceOnRepeat(first, row.Number) ?? advice(row);
                throw Sheet.Fault(
                    row,
                    $"the {Layout.Kind.Name.Name} {Layout.NameIn(row)} is named twice, "
                        + $"here and in row {first}. {remedy}"
                );
            }
        }
    }

    public string MendOrSkip(Row row) =>
        $"Mend it, or leave the row out with {Options.NameOf(TableSetting.SkipRows, $"{row.Number}")}.";
}
