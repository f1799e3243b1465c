using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

internal static class GoodsTable
{
    public static Good[] Read(InputFile file, TableOptions options)
    {
        var table = new Table(file, TableKind.Goods, options);
        if (table.Rows.Count == 0)
        {
            throw new InvalidAuctionException(
                $"{table.Sheet.Name} has no goods below its header; an auction needs at least one."
            );
        }

        var ids = table.Names();
        if (options.Repeats != RepeatedIds.Sum)
        {
            table.RequireDistinct(ids, _ => $"Add up such rows with {options.NameOf(TableSetting.Repeats, "sum")}.");
        }

        var weights = Weights(table);
        Good[] rows = [.. ids.Select((id, index) => new Good(id, weights[index].GetValueOrDefault()))];
        var joined = AuctionTables.Tidied(rows, options with { ZeroWeights = ZeroWeights.Keep });
        Good[] goods = [.. AuctionTables.Tidied(joined, options with { Repeats = RepeatedIds.Refuse })];
        if (goods.Length == 0)
        {
            throw new InvalidAuctionException($"{table.Sheet.Name} has only goods of weight 0, so none is left.");
        }

        ScaleNote.Write(table);
        NoteZeroWeights(table, joined);
        var columns = new[] { table.Layout.NameColumn, table.Layout.NumberColumn };
        var read = table.Header.Summary(PlainWords.Count(goods.Length, "good"), table.Rows, columns);
        options.Summarize($"{read}, of total weight {WeightOf(goods)}.");
        return goods;
    }

    public static Exact WeightOf(IEnumerable<Good> goods) => Words.Total(goods.Select(good => good.Weight));

    private static Exact?[] Weights(Table table)
    {
        var column = new NumberColumn(table, table.Layout.NumberColumn, ColumnKind.Weight.Name);

        // A weight may be a cost. It need not be in the round's currency, but all must be in one.
        var isNamed = table.Options.Columns.ContainsKey(TableSetting.CurrencyColumn);
        if (isNamed || CurrencyCheck.IsMoney(table.Header.Row[column.Column]))
        {
            new CurrencyCheck(table, column).Run(roundCurrency: null);
        }

        return column.Values(new MarkChoice(table, [column]).For(column));
    }

    private static void NoteZeroWeights(Table table, IReadOnlyList<Good> goods)
    {
        var count = goods.Count(good => good.Weight.Sign == 0);
        if (count == 0 || table.Options.ZeroWeights == ZeroWeights.Keep)
        {
            return;
        }

        var share = FormattableString.Invariant($"{count:N0} of {PlainWords.Count(goods.Count, "good")}");
        var fact = $"{table.Sheet.Name}: {share} {(count == 1 ? "has" : "have")} weight 0";
        if (table.Options.ZeroWeights == ZeroWeights.Drop)
        {
            table.Options.Note($"{fact}, and {(count == 1 ? "was" : "were")} left out.");
            return;
        }

        table.Options.Note(
            $"{fact}. Such goods cost nothing, and one bidder may get them all. "
                + $"Leave them out with {table.Options.NameOf(TableSetting.ZeroWeights, "drop")}."
        );
    }
}
