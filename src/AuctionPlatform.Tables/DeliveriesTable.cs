using System.Security.Cryptography;
using System.Text.Json;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>
/// A delivery report: a bidder and a quantity in each row. Each delivery's id comes from the whole table, so the same
/// table again bills nothing more, however it was saved. A table that differs in any cell is another report.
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
        var report = NameOf(table, [round, label ?? "", .. bidders, .. quantities.Select(quantity => $"{quantity}")]);

        List<NewDelivery> deliveries = [];
        foreach (var (index, row) in table.Rows.Index())
        {
            if (winners.Contains(bidders[index]))
            {
                deliveries.Add(new($"{report}-{index + 1}", round, bidders[index], quantities[index]));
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
    private static string NameOf(Table table, string[] read)
    {
        var otherColumns = table.Layout.OtherColumns.ToList();
        var otherCells = table.Rows.SelectMany(row => otherColumns.Select(column => row[column].Text));
        string[] content = [.. read, .. otherCells.Where(text => text.Length > 0)];
        return Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(content)), 0, 12);
    }
}
