using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>Makes sure that all which a table says of its money's currency agrees, with itself and the round.</summary>
internal sealed partial class CurrencyCheck(Table table, NumberColumn numbers)
{
    /// <summary>In place of a currency column: only the numbers' own cells count.</summary>
    private const string None = "none";

    private const int SampledRows = 1_000;

    private static readonly WordList MoneyWords = new(
        "total sum budget spend revenue kosten coût coste costo custo koszt расходы стоимость"
    );

    private Header Header => table.Header;

    private string Plural => $"{table.Layout.Kind.Number.Name}s";

    private bool TrustsOnlyCells =>
        None.Equals(
            table.Options.Columns.GetValueOrDefault(TableSetting.CurrencyColumn),
            StringComparison.OrdinalIgnoreCase
        );

    private string Override =>
        $" If that is not about the {Plural}, say so with {table.Options.NameOf(TableSetting.CurrencyColumn, None)}.";

    public static bool IsMoney(Cell title) =>
        ColumnKind.Words(title.Text).Any(word => ColumnKind.Amount.IsMeantBy(word) || MoneyWords.Contains(word));

    /// <summary>The currency that the table states, if any.</summary>
    /// <param name="roundCurrency">The round's label, if the numbers must be in it.</param>
    public Currency? Run(string? roundCurrency)
    {
        var statements = Statements();
        foreach (var (index, later) in statements.Index())
        {
            if (statements[..index].Find(earlier => !earlier.Currency.AgreesWith(later.Currency)) is { } earlier)
            {
                throw table.Sheet.Fault(
                    earlier.Row,
                    $"the {Plural} are in different currencies: {earlier.Source} says {earlier.Currency}, "
                        + $"but {later.Source} says {later.Currency}. Convert them to one.{Override}"
                );
            }
        }

        var round = string.IsNullOrWhiteSpace(roundCurrency) ? null : Currency.OfLabel(roundCurrency);
        if (round is not null && statements.Find(one => !one.Currency.AgreesWith(round)) is { } conflict)
        {
            throw table.Sheet.Fault(
                conflict.Row,
                $"{conflict.Source} says {conflict.Currency}, but the round is in {roundCurrency!.Trim()}. "
                    + $"Convert the {Plural}, or change the round's currency.{(conflict.IsInCells ? "" : Override)}"
            );
        }

        if (statements.Count == 0 && !TrustsOnlyCells)
        {
            NoteOtherMoney(round);
        }

        return Currency.Narrowest(statements.Select(statement => statement.Currency));
    }

    private List<Statement> Statements()
    {
        var statements = new List<Statement>();
        if (numbers.Currency is { } own)
        {
            var source = $"the {table.Layout.Kind.Number.Name} {own.Row[numbers.Column]}";
            statements.Add(new Statement(own.Currency, own.Row, source) { IsInCells = true });
        }

        if (TrustsOnlyCells)
        {
            return statements;
        }

        foreach (var row in new[] { Header.Row, table.Units }.OfType<Row>())
        {
            if (Currency.NamedIn(row[numbers.Column].Text) is { } named)
            {
                statements.Add(new Statement(named, row, $"the header {row[numbers.Column]}"));
            }
        }

        var isStated = statements.Count > 0;
        foreach (var column in CurrencyColumns.In(table).Where(column => !isStated || !BelongsToOtherMoney(column)))
        {
            statements.AddRange(OfColumn(column));
        }

        return statements.Count > 0 ? statements : [.. Header.RowsAbove.SelectMany(OfTitle).TakeLast(1)];
    }

    private IEnumerable<Statement> OfColumn(int column)
    {
        var byText = new Dictionary<Cell, Currency?>();
        Currency? CurrencyOfRow(int index)
        {
            var cell = table.Rows[index][column];
            if (!byText.TryGetValue(cell, out var currency))
            {
                currency = CurrencyColumns.CurrencyIn(cell);
                byText[cell] = currency;
            }

            return currency;
        }

        var what = $"{Plural}, by the column {Header.Title(column)},";
        if (CurrencyColumns.RequireOne(table, what, CurrencyOfRow, () => Override) is { } found)
        {
            yield return new Statement(found.Currency, found.Row, $"the column {Header.Title(column)}");
        }
    }

    /// <summary>In "Price, Currency, Price (USD)" the currency is that of the first price.</summary>
    private bool BelongsToOtherMoney(int currencyColumn)
    {
        if (table.Options.Columns.ContainsKey(TableSetting.CurrencyColumn))
        {
            return false;
        }

        var ownWords = ColumnKind.Words(Header.Row[numbers.Column].Text);
        bool IsRelated(int column) =>
            Math.Abs(column - currencyColumn) == 1
            || ColumnKind.Words(Header.Row[column].Text).Intersect(ownWords).Any();
        return table
            .Layout.OtherColumns.Where(column => IsMoney(Header.Row[column]) && IsRelated(column))
            .Any(column => Currency.NamedIn(Header.Row[column].Text) is null && HoldsBareNumbers(column));
    }

    private bool HoldsBareNumbers(int column) =>
        table.Rows.Take(SampledRows).Any(row => WrittenNumber.Parse(row[column]) is { Currency: null });

    private static IEnumerable<Statement> OfTitle(Row title)
    {
        var words = TitleWords().Matches(title.Text).Select(match => match.Value).ToList();
        for (var i = 1; i < words.Count; i++)
        {
            var isIn = words[i - 1].Equals("in", StringComparison.OrdinalIgnoreCase);
            var named = CurrencyColumns.IsTitle(words[i - 1]) ? Currency.Parse(words[i]) : null;
            if (isIn && AboutMoney().IsMatch(title.Text))
            {
                named = Currency.NamedIn(words[i]);
            }

            if (named is not null)
            {
                yield return new Statement(named, title, $"the title {Cell.OfText(title.Text)}");
            }
        }
    }

    /// <summary>A bond or a converted price may rightly be in another currency, so this is no refusal.</summary>
    private void NoteOtherMoney(Currency? round)
    {
        foreach (var column in table.Layout.OtherColumns)
        {
            var ofCells = table.Rows.Take(SampledRows).Select(row => WrittenNumber.Parse(row[column])?.Currency);
            var ofTitle = IsMoney(Header.Row[column]) ? Currency.NamedIn(Header.Row[column].Text) : null;
            var named = ofCells.Append(ofTitle).OfType<Currency>().DistinctBy(currency => currency.Likeliest).ToList();
            if (named.Count > 1 || named.Exists(currency => round?.AgreesWith(currency) == false))
            {
                table.Options.Note(
                    $"{table.Sheet.Name}: the column {Header.Title(column)} is in {Phrases.List(named)}. The {Plural} "
                        + $"name no currency, and were all taken to be in {round?.Written ?? "the same one"}."
                );
                return;
            }
        }
    }

    [GeneratedRegex(@"[\p{L}\p{Sc}]+")]
    private static partial Regex TitleWords();

    [GeneratedRegex(
        @"\b(amounts?|prices?|figures|values|bids?|costs?|beträge|preise|angaben)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex AboutMoney();

    /// <param name="Source">What a message calls the place that says so.</param>
    private sealed record Statement(Currency Currency, Row Row, string Source)
    {
        public bool IsInCells { get; init; }
    }
}
