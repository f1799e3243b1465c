using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>
/// Decides whether "1,234" is a fraction or a thousand. It means what its own column shows, or else the other columns
/// that are read, the rest of the sheet, or the way that it adds up.
/// Where nothing shows it, the user is asked.
/// </summary>
internal sealed class MarkChoice(Table table, IReadOnlyList<NumberColumn> columnsRead)
{
    // Things that are counted, of which there are no thousandths.
    private static readonly WordList Counts = new(
        """
        impr impressions impressionen impresiones impressões impressioni vertoningen wyświetlenia wyświetl zobr показы
        clicks klicks klick clics cliques clic klikken kliknięcia kliknutí клики views interactions
        """
    );

    private readonly Lazy<List<Witness>> _ofSheet = new(() => MarkEvidence.In(table));

    /// <summary>The column of amounts, if their currency has no minor unit.</summary>
    public NumberColumn? WholeAmounts { get; init; }

    public DecimalMark For(NumberColumn column)
    {
        var ambiguous = Array.FindIndex(column.Numbers, number => number is { IsAmbiguous: true });
        if (ambiguous < 0)
        {
            return DecimalMark.Point;
        }

        if (table.Options.DecimalMark is { } told)
        {
            RequireUncontradicted(told, column, ambiguous);
            return told;
        }

        if (column.Witness is { } own)
        {
            return own.Mark;
        }

        var read = columnsRead.Select(other => other.Witness).OfType<Witness>().DistinctBy(one => one.Mark).ToList();
        if (read.Count == 1)
        {
            return read[0].Mark;
        }

        var witnesses = read.Count > 1 ? read : _ofSheet.Value;
        return witnesses.Count switch
        {
            0 => table.Totals.SumsUnder ?? WithNoEvidence(column, ambiguous),
            1 => Following(witnesses[0], column, ambiguous),
            _ => throw Question(column, ambiguous, $", as {witnesses[0]} and {witnesses[1]} disagree"),
        };
    }

    private void RequireUncontradicted(DecimalMark told, NumberColumn column, int ambiguous)
    {
        if (column.Witness is { } witness && witness.Mark != told)
        {
            var advice = table.Options.NameOf(TableSetting.DecimalMark);
            throw new InvalidAuctionException(
                column.About(
                    ambiguous,
                    $"is ambiguous, and {witness} contradicts the decimal mark given. Change it with {advice}."
                )
            );
        }
    }

    private DecimalMark Following(Witness witness, NumberColumn column, int ambiguous)
    {
        if (!witness.IsSure)
        {
            NoteReading(column, ambiguous, witness.Mark, $", going by {witness}");
        }

        return witness.Mark;
    }

    /// <summary>A bare 1.234 is how a clean file spells a fraction.</summary>
    private DecimalMark WithNoEvidence(NumberColumn column, int ambiguous)
    {
        var doubtful = Enumerable
            .Range(0, column.Numbers.Length)
            .Where(index => column.Numbers[index] is { IsAmbiguous: true })
            .ToList();
        var dressed = doubtful.FindIndex(index => !Exact.TryParse(column.CellAt(index).Text, out _));
        if (dressed >= 0)
        {
            throw Question(column, doubtful[dressed]);
        }

        // Semicolons, and text in a workbook, come with either mark.
        if (table.Sheet.Separator is null or ';' || IsCount(table.Header.Row[column.Column]) || column == WholeAmounts)
        {
            throw Question(column, ambiguous);
        }

        // No program writes both 12.050 and 488 as fractions, though a person may write 1.250 and 2.
        var padded = doubtful.FirstOrDefault(index => column.CellAt(index).Text.EndsWith('0'), -1);
        var largestWhole = column
            .Numbers.Where(number => number is { IsAmbiguous: false })
            .Max(number => number?.WithPoint);
        var isUneven = padded >= 0 && largestWhole is not null;
        if (isUneven && largestWhole >= column.Numbers[padded]?.WithPoint * 10)
        {
            throw Question(column, padded);
        }

        if (isUneven || table.Sheet.Separator != ',')
        {
            NoteReading(column, Math.Max(padded, ambiguous), DecimalMark.Point, ", a fraction");
        }

        return DecimalMark.Point;
    }

    private static bool IsCount(Cell title) => ColumnKind.Words(title.Text) is [var word] && Counts.Contains(word);

    private void NoteReading(NumberColumn column, int index, DecimalMark mark, string reason)
    {
        var number = column.Numbers[index].GetValueOrDefault();
        var other = mark == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point;
        table.Options.Note(
            column.About(
                index,
                $"was read as {number.Under(mark)}{reason}. "
                    + $"If it means {number.Under(other)}, say so with {Told(other)}."
            )
        );
    }

    private InvalidAuctionException Question(NumberColumn column, int index, string reason = "")
    {
        var number = column.Numbers[index].GetValueOrDefault();
        return new(
            column.About(
                index,
                $"is ambiguous{reason}: it is {number.WithPoint} with {Told(DecimalMark.Point)}, "
                    + $"and {number.WithComma} with {Told(DecimalMark.Comma)}."
            )
        );
    }

    private string Told(DecimalMark mark) =>
        table.Options.NameOf(TableSetting.DecimalMark, mark == DecimalMark.Point ? "point" : "comma");
}
