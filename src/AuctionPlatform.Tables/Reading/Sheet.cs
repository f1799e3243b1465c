using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>The cells of a text file or of one worksheet, before anything is known of their meaning.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Separator">Null in a workbook.</param>
/// <param name="Rows">Read anew on each pass. Blank rows are left out.</param>
internal sealed record Sheet(string Name, char? Separator, IEnumerable<Row> Rows)
{
    public InvalidAuctionException Fault(Row row, string cause) => new($"{Name}, row {row.Number}: {cause}");
}

/// <param name="Number">From 1, as a spreadsheet shows it.</param>
internal sealed record Row(int Number, Cell[] Cells)
{
    /// <summary>A quote opens a field and does not end it, so the field may have swallowed the rows below.</summary>
    public bool HasBrokenQuote { get; init; }

    public Cell this[int column] => column < Cells.Length ? Cells[column] : Cell.Blank;

    public bool IsBlank => Array.TrueForAll(Cells, cell => cell.IsBlank);
}

/// <param name="IsStoredNumber">A workbook holds it as a number, so its text is plain whatever the author's locale.</param>
internal readonly record struct Cell(string Text, bool IsStoredNumber = false)
{
    private const int QuotedCharacters = 60;

    // A zero-width space, a byte-order mark and the end-of-file mark of DOS.
    private static readonly char[] Invisible = ['\u200B', '\uFEFF', '\u001A'];

    public static Cell Blank { get; } = new("");

    public static Cell Failed { get; } = new("#ERROR (a formula with no result)");

    /// <summary>The currency that a workbook shows beside a stored number.</summary>
    public Currency? FormattedAs { get; init; }

    public bool IsBlank => Text.Length == 0;

    public static Cell OfText(string text) => new(text.Trim().Trim(Invisible).Trim());

    /// <summary>For a message.</summary>
    public override string ToString() =>
        Text.Length <= QuotedCharacters ? $"'{Text}'" : $"'{Text[..QuotedCharacters]}…'";
}
