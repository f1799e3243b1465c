using System.Globalization;

namespace AuctionPlatform.Tables;

/// <summary>Columns that say, row by row, what currency a table's numbers are in.</summary>
internal static class CurrencyColumns
{
    private const int SampledRows = 1_000;

    private static readonly WordList Titles = new(
        """
        currency currencies curr ccy cur währung waehrung währungscode whg devise monnaie moneda divisa moeda valuta
        valutacode valutakod valutakode munt munteenheid waluta waluty měna měny mena pénznem valuutta monedă birimi
        νόμισμα валюта валюты валюти 通貨 通貨コード 货币 币种 통화
        """
    );

    public static bool IsTitle(string word) => Titles.Contains(word);

    /// <summary>
    /// The columns that may belong to the table's numbers. Of several, a header or a place tells which.
    /// </summary>
    public static List<int> In(Table table)
    {
        if (table.Options.Columns.ContainsKey(TableSetting.CurrencyColumn))
        {
            return [table.Header.Require(ColumnKind.Currency)];
        }

        var columns = table.Layout.OtherColumns.Where(column => HoldsCurrencies(table, column)).ToList();
        var numberColumn = table.Layout.NumberColumn;
        var ownWords = ColumnKind.Words(table.Header.Row[numberColumn].Text);
        (int SharedWords, bool IsNext) Kinship(int column) =>
            (
                ColumnKind.Words(table.Header.Row[column].Text).Intersect(ownWords).Count(),
                Math.Abs(column - numberColumn) == 1
            );
        var closest = columns.Select(Kinship).DefaultIfEmpty().Max();
        return columns.FindAll(column => Kinship(column) == closest);
    }

    public static Currency? CurrencyIn(Cell cell) =>
        cell.IsBlank || MissingValues.IsMissing(cell) ? null : Currency.OfLabel(cell.Text);

    /// <summary>The one currency of the table's rows, and the first row that names it. A mix is refused.</summary>
    /// <param name="what">The subject of the message.</param>
    public static (Currency Currency, Row Row)? RequireOne(
        Table table,
        string what,
        Func<int, Currency?> currencyOfRow,
        Func<string>? advice = null
    )
    {
        var found = new OrderedDictionary<string, (Currency Currency, Row Row)>();
        for (var index = 0; index < table.Rows.Count; index++)
        {
            if (currencyOfRow(index) is { } currency)
            {
                found.TryAdd(currency.Likeliest, (currency, table.Rows[index]));
            }
        }

        if (found.Count < 2)
        {
            return found.Count == 0 ? null : found.GetAt(0).Value;
        }

        var firsts = Phrases.List([.. found.Values.Select(first => $"{first.Currency} in row {first.Row.Number}")]);
        throw table.Sheet.Fault(
            found.GetAt(1).Value.Row,
            $"the {what} are in different currencies: {firsts}. Convert them to one.{advice?.Invoke()}"
        );
    }

    private static bool HoldsCurrencies(Table table, int column)
    {
        var cells = table.Rows.Select(row => row[column]).Where(cell => !cell.IsEmpty).Take(SampledRows).ToList();
        if (Titles.ContainsAny(ColumnKind.Words(table.Header.Row[column].Text)))
        {
            // "Amount in local currency" and "Currency rate" hold numbers.
            return cells.Count(cell => cell.HasDigit) * 2 < cells.Count;
        }

        // With no such header, a column of lots may say ALL, and one of units FT.
        return cells.Exists(IsUnmistakable)
            && cells.TrueForAll(cell => Currency.Parse(cell.Text) is not null || MissingValues.IsMissing(cell));
    }

    private static bool IsUnmistakable(Cell cell)
    {
        var hasSign = cell.Text.Any(character => char.GetUnicodeCategory(character) == UnicodeCategory.CurrencySymbol);
        return hasSign || CurrencyCodes.IsUnmistakable(cell.Text);
    }
}
