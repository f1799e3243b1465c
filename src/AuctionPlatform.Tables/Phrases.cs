using System.Text;
using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>Takes the text of cells apart, and puts that of messages together.</summary>
internal static partial class Phrases
{
    /// <summary>Joins letters with their accents, which macOS saves apart, so that names that look equal are.</summary>
    public static string Composed(string text) => Normalized(text, NormalizationForm.FormC);

    public static string Normalized(string text, NormalizationForm form)
    {
        try
        {
            return Ascii.IsValid(text) ? text : text.Normalize(form);
        }
        catch (ArgumentException)
        {
            // It is not Unicode. Where that matters, the check of the name says so.
            return text;
        }
    }

    /// <summary>With one space for each run of white space, such as the line break in a wrapped header.</summary>
    public static string OneLine(string text) => WhiteSpace().Replace(text, " ").Trim();

    public static string WithoutBrackets(string text) => Bracketed().Replace(text, " ");

    /// <summary>Joins a word whose letters are spread out to fill a cell, as in "T O T A L" or "合　計".</summary>
    public static string WithoutLetterSpacing(string text) =>
        SpacedLetters().Replace(text, spaced => WhiteSpace().Replace(spaced.Value, ""));

    /// <summary>The runs of letters, and of digits.</summary>
    public static string[] Words(string text) => [.. Word().Matches(Composed(text)).Select(word => word.Value)];

    /// <summary>"a", "a and b" or "a, b and c", cut short after so many.</summary>
    public static string List<T>(IReadOnlyCollection<T> items, int most = 10)
    {
        var shown = items.Take(most).Select(item => $"{item}").ToList();
        if (items.Count > most)
        {
            shown.Add($"{items.Count - most} more");
        }

        return AuctionPlatform.Text.Words.Listed(shown);
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex WhiteSpace();

    [GeneratedRegex(@"\([^()]*\)|\[[^\[\]]*\]|（[^（）]*）")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"\A\W*\p{L}(\s+\p{L})+(?!\p{L})")]
    private static partial Regex SpacedLetters();

    [GeneratedRegex(@"[\p{L}\p{M}]+|\d+")]
    private static partial Regex Word();
}
