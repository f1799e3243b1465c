using System.Text.RegularExpressions;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>The cells of a text file or of one worksheet, before anything is known of their meaning.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Separator">Null in a workbook.</param>
/// <param name="Rows">Read anew on each pass. Blank rows are left out.</param>
internal sealed record Sheet(string Name, char? Separator, IEnumerable<Row> Rows)
{
    public bool IsWorksheet => Separator is null;

    /// <summary>In an xls file, a formula that failed cannot be told from a blank cell.</summary>
    public bool HidesErrors { get; init; }

    public string At(Row row, string sentence) => $"{Name}, row {Math.Max(row.Number, 1)}: {sentence}";

    public InvalidAuctionException Fault(Row row, string cause) => new(At(row, cause));

    /// <summary>Runs one of the platform's checks, and adds the place to its refusal.</summary>
    public void Check(Row row, Action check)
    {
        try
        {
            check();
        }
        catch (InvalidAuctionException error)
        {
            throw Fault(row, $"{char.ToLowerInvariant(error.Message[0])}{error.Message[1..]}");
        }
    }
}

/// <param name="Number">From 1, as a spreadsheet shows it.</param>
internal sealed record Row(int Number, Cell[] Cells)
{
    /// <summary>A quote opens a field and does not end it, so the field may have swallowed the rows below.</summary>
    public bool HasBrokenQuote { get; init; }

    public Cell this[int column] => column < Cells.Length ? Cells[column] : Cell.Blank;

    public bool IsBlank => Array.TrueForAll(Cells, cell => cell.IsBlank);

    public int FilledCount => Cells.Count(cell => !cell.IsBlank);

    /// <summary>Whether it has a number, or a dash in place of one.</summary>
    public bool HoldsValue => Array.Exists(Cells, cell => cell.IsDash || cell.IsNumber);

    /// <summary>The column of the first cell that says something, or -1.</summary>
    public int FirstFilled => Array.FindIndex(Cells, cell => !cell.IsEmpty);

    /// <summary>The text of its cells, parted by spaces.</summary>
    public string Text => string.Join(' ', Cells.Where(cell => !cell.IsBlank).Select(cell => cell.Text));
}

/// <param name="IsStoredNumber">A workbook holds it as a number, so its text is plain in any locale.</param>
internal readonly partial record struct Cell(string Text, bool IsStoredNumber = false)
{
    private const int QuotedCharacters = 60;
    private const int LongestDash = 12;

    // A zero-width space, a byte-order mark and the end-of-file mark of DOS.
    private static readonly char[] Invisible = ['\u200B', '\uFEFF', '\u001A'];

    public static Cell Blank { get; } = new("");

    public static Cell Failed { get; } = new("#ERROR (a formula with no result)");

    /// <summary>The currency that a workbook shows beside a stored number.</summary>
    public Currency? FormattedAs { get; init; }

    public bool IsBlank => Text.Length == 0;

    /// <summary>Reports write "--" for nothing, and accountants "$ -".</summary>
    public bool IsDash => Text.Length <= LongestDash && Dash().IsMatch(Text);

    public bool IsEmpty => IsBlank || IsDash;

    public bool HasDigit => Text.Any(char.IsDigit);

    public bool IsNumber => HasDigit && WrittenNumber.Parse(this) is not null;

    public static Cell OfText(string text) => new(text.Trim().Trim(Invisible).Trim());

    /// <summary>For a message.</summary>
    public override string ToString()
    {
        if (Text.Length <= QuotedCharacters)
        {
            return $"'{Phrases.OneLine(Text)}'";
        }

        var end = char.IsLowSurrogate(Text[QuotedCharacters]) ? QuotedCharacters - 1 : QuotedCharacters;
        return $"'{Phrases.OneLine(Text[..end])}…'";
    }

    [GeneratedRegex(@"\A[\p{Sc}\s]*[-–—−]{1,3}[\p{Sc}\s]*\z")]
    private static partial Regex Dash();
}
