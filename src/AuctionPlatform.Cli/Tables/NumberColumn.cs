using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>
/// The numbers of one column. "1,234" means what the column's other numbers show it to mean, or else those of the
/// table's other columns; where nothing shows it, the user is asked.
/// </summary>
internal sealed class NumberColumn
{
    private readonly Table table;
    private readonly int column;
    private readonly string noun;
    private readonly WrittenNumber?[] numbers;
    private readonly int? firstShowingMark;

    public NumberColumn(Table table, int column, string noun)
    {
        (this.table, this.column, this.noun) = (table, column, noun);
        numbers = [.. table.Rows.Select(Parse)];
        firstShowingMark = RequireAlike(number => number.Shows?.ToString(), "have different decimal marks. Write all numbers one way.");
        RequireAlike(number => number.Unit is "" ? null : number.Unit, "are in different currencies or units. Convert them to one.");
    }

    public DecimalMark? ShownMark => firstShowingMark is { } index ? numbers[index]?.Shows : null;

    /// <summary>A value for each row, or null where the cell is blank.</summary>
    public Exact?[] Values(DecimalMark? shownElsewhere)
    {
        var ambiguous = Array.FindIndex(numbers, number => number is { IsAmbiguous: true });
        var mark = ambiguous < 0 ? DecimalMark.Point : Decide(ambiguous, shownElsewhere);
        return [.. numbers.Select((number, index) => number is { } written ? Checked(written.Under(mark), index) : (Exact?)null)];
    }

    private WrittenNumber? Parse(Row row) => row[column].IsBlank ? null : WrittenNumber.Parse(row[column]) switch
    {
        null => throw table.Sheet.Fault(row, $"the {noun} {row[column]} is not a number."),
        { Unit: "%" } when noun == ColumnKind.Amount.Name => throw table.Sheet.Fault(row, $"the amount {row[column]} is a percentage, not money."),
        var number => number,
    };

    /// <summary>The first number that has the trait. All others that have it must agree.</summary>
    private int? RequireAlike(Func<WrittenNumber, string?> traitOf, string otherwise)
    {
        (int Index, string Trait)? first = null;
        for (var index = 0; index < numbers.Length; index++)
        {
            if (numbers[index] is { } number && traitOf(number) is { } trait && trait != (first ??= (index, trait)).Trait)
            {
                throw Fault(index, $"and {Cite(first.Value.Index)} {otherwise}");
            }
        }

        return first?.Index;
    }

    private DecimalMark Decide(int ambiguous, DecimalMark? shownElsewhere)
    {
        var (number, told) = (numbers[ambiguous].GetValueOrDefault(), table.Options.DecimalMark);
        if (told is not null && firstShowingMark is { } witness && told != ShownMark)
        {
            throw Fault(ambiguous, $"is ambiguous, and {Cite(witness)} contradicts the decimal mark given. --{table.Options.Contents}-decimal-mark sets it for this file alone.");
        }

        if ((told ?? ShownMark ?? shownElsewhere) is { } mark)
        {
            return mark;
        }

        // A bare 1.234 is how a clean file spells it. Semicolons, and text in a workbook, come with either mark.
        var unclean = Enumerable.Range(0, numbers.Length)
            .FirstOrDefault(index => numbers[index] is { IsAmbiguous: true } && !Exact.TryParse(table.Rows[index][column].Text, out _), -1);
        if (unclean >= 0 || table.Sheet.Separator is null or ';')
        {
            var index = Math.Max(unclean, ambiguous);
            throw Fault(index, $"is ambiguous: it is {numbers[index]?.WithPoint} with --decimal-mark point, and {numbers[index]?.WithComma} with --decimal-mark comma.");
        }

        if (table.Sheet.Separator != ',')
        {
            table.Options.Note(Fault(ambiguous, $"was read as a fraction. If it means {number.WithComma}, give --decimal-mark comma.").Message);
        }

        return DecimalMark.Point;
    }

    private Exact Checked(Exact value, int index)
    {
        try
        {
            Validation.CheckNumber(value, noun);
            return value;
        }
        catch (InvalidAuctionException error)
        {
            throw table.Fault(table.Rows[index], error);
        }
    }

    private string Cite(int index) => $"{table.Rows[index][column]} in row {table.Rows[index].Number}";

    private CommandException Fault(int index, string cause) => table.Sheet.Fault(table.Rows[index], $"the {noun} {table.Rows[index][column]} {cause}");
}
