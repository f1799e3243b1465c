using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>
/// The numbers of one column. "1,234" means what the column's other numbers show it to mean, or else those of the
/// table's other columns; where nothing shows it, the user is asked.
/// </summary>
internal sealed class NumberColumn
{
    private readonly Table _table;
    private readonly int _column;
    private readonly string _noun;
    private readonly WrittenNumber?[] _numbers;
    private readonly int? _firstShowingMark;

    public NumberColumn(Table table, int column, string noun)
    {
        (_table, _column, _noun) = (table, column, noun);
        _numbers = [.. _table.Rows.Select(Parse)];
        _firstShowingMark = RequireAlike(
            number => number.Shows?.ToString(),
            "have different decimal marks. Write all numbers one way."
        );
        RequireAlike(
            number => number.IsPercentage ? "%" : number.Currency?.Likeliest,
            "are in different currencies or units. Convert them to one."
        );
    }

    public DecimalMark? ShownMark => _firstShowingMark is { } index ? _numbers[index]?.Shows : null;

    /// <summary>A value for each row, or null where the cell is blank.</summary>
    public Exact?[] Values(DecimalMark? shownElsewhere)
    {
        var ambiguous = Array.FindIndex(_numbers, number => number is { IsAmbiguous: true });
        var mark = ambiguous < 0 ? DecimalMark.Point : Decide(ambiguous, shownElsewhere);
        return
        [
            .. _numbers.Select(
                (number, index) => number is { } written ? Checked(written.Under(mark), index) : (Exact?)null
            ),
        ];
    }

    private WrittenNumber? Parse(Row row) =>
        row[_column].IsBlank
            ? null
            : WrittenNumber.Parse(row[_column]) switch
            {
                null => throw _table.Sheet.Fault(row, $"the {_noun} {row[_column]} is not a number."),
                { IsPercentage: true } when _noun == ColumnKind.Amount.Name => throw _table.Sheet.Fault(
                    row,
                    $"the amount {row[_column]} is a percentage, not money."
                ),
                var number => number,
            };

    /// <summary>The first number that has the trait. All others that have it must agree.</summary>
    private int? RequireAlike(Func<WrittenNumber, string?> traitOf, string otherwise)
    {
        (int Index, string Trait)? first = null;
        for (var index = 0; index < _numbers.Length; index++)
        {
            if (
                _numbers[index] is { } number
                && traitOf(number) is { } trait
                && trait != (first ??= (index, trait)).Trait
            )
            {
                throw Fault(index, $"and {Cite(first.Value.Index)} {otherwise}");
            }
        }

        return first?.Index;
    }

    private DecimalMark Decide(int ambiguous, DecimalMark? shownElsewhere)
    {
        var (number, told) = (_numbers[ambiguous].GetValueOrDefault(), _table.Options.DecimalMark);
        if (told is not null && _firstShowingMark is { } witness && told != ShownMark)
        {
            throw Fault(
                ambiguous,
                $"is ambiguous, and {Cite(witness)} contradicts the decimal mark given. Change it with {Told(null)}."
            );
        }

        if ((told ?? ShownMark ?? shownElsewhere) is { } mark)
        {
            return mark;
        }

        // A bare 1.234 is how a clean file spells it. Semicolons, and text in a workbook, come with either mark.
        var unclean = Enumerable
            .Range(0, _numbers.Length)
            .FirstOrDefault(
                index =>
                    _numbers[index] is { IsAmbiguous: true }
                    && !Exact.TryParse(_table.Rows[index][_column].Text, out _),
                -1
            );
        if (unclean >= 0 || _table.Sheet.Separator is null or ';')
        {
            var index = Math.Max(unclean, ambiguous);
            throw Fault(
                index,
                $"is ambiguous: it is {_numbers[index]?.WithPoint} with {Told("point")}, and {_numbers[index]?.WithComma} with {Told("comma")}."
            );
        }

        if (_table.Sheet.Separator != ',')
        {
            _table.Options.Note(
                Fault(
                    ambiguous,
                    $"was read as a fraction. If it means {number.WithComma}, say so with {Told("comma")}."
                ).Message
            );
        }

        return DecimalMark.Point;
    }

    private Exact Checked(Exact value, int index)
    {
        try
        {
            Validation.CheckNumber(value, _noun);
            return value;
        }
        catch (InvalidAuctionException error)
        {
            throw _table.Fault(_table.Rows[index], error);
        }
    }

    private string Told(string? mark) => _table.Options.NameOf(TableSetting.DecimalMark, mark);

    private string Cite(int index) => $"{_table.Rows[index][_column]} in row {_table.Rows[index].Number}";

    private InvalidAuctionException Fault(int index, string cause) =>
        _table.Sheet.Fault(_table.Rows[index], $"the {_noun} {_table.Rows[index][_column]} {cause}");
}
