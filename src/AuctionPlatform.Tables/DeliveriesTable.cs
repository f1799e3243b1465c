using System.Security.Cryptography;
using System.Text.Json;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>
/// A delivery report: a bidder and a quantity in each row. Each delivery's id comes from the whole table, so the same
/// table again bills nothing more, however it was saved or sorted. A table that differs in any cell is another report.
/// </summary>
public static class DeliveriesTable
{
    /// <param name="winners">The round's winners. A row for anyone else refuses the table, unless its quantity is 0.</param>
    /// <param name="label">Tells two reports apart that have the same rows.</param>
    public static NewDelivery[] Read(
        InputFile file,
        TableOptions options,
        string round,
        IReadOnlySet<string> winners,
        string? label
    )
    {
        var table = new Table(file, TableKind.Deliveries, options);
        if (table.Rows.Count == 0)
        {
            throw new InvalidAuctionException($"{table.Sheet.Name} has no deliveries below its header.");
        }

        var bidders = table.Names();
        var column = new NumberColumn(table, table.Layout.NumberColumn, ColumnKind.Quantity.Name);
        var quantities = Array.ConvertAll(column.Values(new MarkChoice(table, [column]).For(column)), value =>
            value.GetValueOrDefault()
        );
        string[] contents =
        [
            .. table.Rows.Select((row, index) => ContentOf(table, row, bidders[index], quantities[index])),
        ];
        var ids = IdsOf(contents, round, label);

        List<NewDelivery> deliveries = [];
        foreach (var (index, row) in table.Rows.Index())
        {
            if (winners.Contains(bidders[index]))
            {
                deliveries.Add(new(ids[index], round, bidders[index], quantities[index]));
            }
            else if (quantities[index].Sign != 0)
            {
                throw table.Sheet.Fault(
                    row,
                    $"no winner of round '{round}' has the id '{bidders[index]}', so nothing was billed. {table.MendOrSkip(row)}"
                );
            }
        }

        ScaleNote.Write(table);
        var read = table.Header.Summary(
            "the deliveries",
            table.Rows,
            [table.Layout.NameColumn, table.Layout.NumberColumn]
        );
        options.Summarize($"{read}.");
        return [.. deliveries];
    }

    // The other columns count too, as a date may be all that tells one day's report from the next.
    private static string ContentOf(Table table, Row row, string bidder, Exact quantity)
    {
        var others = table.Layout.OtherColumns.Select(column => row[column]).Where(cell => !cell.IsBlank);
        string[] cells = [bidder, $"{quantity}", .. others.Select(ValueOf)];
        return JsonSerializer.Serialize(cells);
    }

    // A spreadsheet that saves the file again writes 1.50 as 1.5, or as 1,5.
    private static string ValueOf(Cell cell) =>
        WrittenNumber.Parse(cell) is { IsAmbiguous: false } number ? $"{number.Under(DecimalMark.Point)}" : cell.Text;

    /// <summary>For each row, a hash of the whole report and the row's place once all are sorted.</summary>
    private static string[] IdsOf(string[] contents, string round, string? label)
    {
        var sorted = contents.Index().OrderBy(row => row.Item, StringComparer.Ordinal).ToList();
        string[] whole = [round, label ?? "", .. sorted.Select(row => row.Item)];
        var report = Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(whole)), 0, 12);
        var ids = new string[contents.Length];
        foreach (var (place, row) in sorted.Index())
        {
            ids[row.Index] = $"{report}-{place + 1}";
        }

        return ids;
    }
}
