using System.Text;
using Spectre.Console;

namespace AuctionPlatform.Cli;

/// <summary>Keeps a user's text from acting on the terminal that shows it.</summary>
internal static class TerminalText
{
    /// <summary>Spells out characters that move the cursor, start an escape sequence or reverse the line.</summary>
    public static string Harmless(string text)
    {
        if (IsPlainAscii(text))
        {
            return text;
        }

        var harmless = new StringBuilder(text.Length);
        foreach (var c in text)
        {
            if (char.IsControl(c) || ReordersOrBreaks(c))
            {
                harmless.Append(SpellOut(c));
            }
            else
            {
                harmless.Append(c);
            }
        }

        return harmless.ToString();
    }

    /// <summary>Each line made harmless, with no line break after the last.</summary>
    public static string Lines(IEnumerable<string> lines) => string.Join(Environment.NewLine, lines.Select(Harmless));

    /// <summary>The columns that harmless text takes up.</summary>
    public static int Width(string text) => IsPlainAscii(text) ? text.Length : text.GetCellWidth();

    private static string SpellOut(char c) =>
        c switch
        {
            '\n' => "\\n",
            '\t' => "\\t",
            _ => $"\\u{(int)c:x4}",
        };

    private static bool IsPlainAscii(string text) => !text.AsSpan().ContainsAnyExceptInRange(' ', '~');

    private static bool ReordersOrBreaks(char c) => (int)c is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069);
}
