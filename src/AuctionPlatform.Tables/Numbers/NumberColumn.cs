using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>The numbers of one column as they are written, all with one decimal mark.</summary>
internal sealed class NumberColumn
{
    private readonly Table _table;
    private readonly string _noun;

    /// <param name="noun">What a message calls one of them.</param>
    public NumberColumn(Table table, int column, string noun)
    {
        _table = table;
        _noun = noun;
        Column = column;
        Numbers = [.. table.Rows.Select(Parse)];
        Witness = RequireOneMark();
        RequireOneUnit();
    }

    public int Column { get; }

    /// <summary>One for each row, or null where the cell is blank.</summary>
    public WrittenNumber?[] Numbers { get; }

    /// <summary>The first of them that shows the decimal mark.</summary>
    public Witness? Witness { get; }

    /// <summary>The currency beside the numbers, and the first row that has it.</summary>
    public (Currency Currency, Row Row)? Currency { get; private set; }

    private bool HoldsWeights => _noun == ColumnKind.Weight.Name;

    public Cell CellAt(int index) => _table.Rows[index][Column];

    /// <summary>A sentence on one of its numbers.</summary>
    public string About(int index, string predicate) =>
        _table.Sheet.At(_table.Rows[index], $"the {_noun} {CellAt(index)} {predicate}");

    public Exact?[] Values(DecimalMark mark)
    {
        var what = $"the {_noun}";
        var values = Array.ConvertAll(Numbers, number => number?.Under(mark));
        for (var index = 0; index < values.Length; index++)
        {
            if (values[index] is { } value)
            {
                _table.Sheet.Check(_table.Rows[index], () => Validation.CheckNumber(value, what));
            }
        }

        NoteOddCells();
        return values;
    }

    private WrittenNumber? Parse(Row row)
    {
        var cell = row[Column];
        if (cell.IsBlank)
        {
            return null;
        }

        var number = WrittenNumber.Parse(cell);
        if (number is null && HoldsWeights && cell.IsDash)
        {
            return new WrittenNumber(Exact.Zero, Exact.Zero);
        }

        if (number is null)
        {
            throw _table.Sheet.Fault(row, $"the {_noun} {cell} is not a number. {_table.MendOrSkip(row)}");
        }

        if (number.Value.IsPercentage && _noun == ColumnKind.Amount.Name)
        {
            throw _table.Sheet.Fault(row, $"the amount {cell} is a percentage, not money. {_table.MendOrSkip(row)}");
        }

        return number;
    }

    private Witness? RequireOneMark()
    {
        Witness? first = null;
        for (var index = 0; index < Numbers.Length; index++)
        {
            if (Numbers[index]?.Shows is not { } mark)
            {
                continue;
            }

            first ??= new Witness(mark, _table.Rows[index], Column, IsSure: true);
            if (mark != first.Mark)
            {
                throw new InvalidAuctionException(
                    About(index, $"and {first} have different decimal marks. Write all numbers one way.")
                );
            }
        }

        return first;
    }

    private void RequireOneUnit()
    {
        Currency = CurrencyColumns.RequireOne(_table, $"{_noun}s", index => Numbers[index]?.Currency);
        var percentage = Array.FindIndex(Numbers, number => number is { IsPercentage: true });
        if (percentage >= 0 && Currency is { } money)
        {
            throw new InvalidAuctionException(
                About(percentage, $"is a percentage, but that of row {money.Row.Number} is money. Convert them to one.")
            );
        }
    }

    private void NoteOddCells()
    {
        List<Row> marked = [.. _table.Rows.Where((_, index) => Numbers[index] is { HasFootnote: true })];
        _table.Header.NoteEach(marked, row => $"the {_noun} {row[Column]} was read without the mark of its footnote.");
        if (HoldsWeights)
        {
            _table.Header.NoteEach(_table.Rows.FindAll(row => row[Column].IsDash), row =>
                $"the weight {row[Column]} was read as 0."
            );
        }
    }
}
