using System.Text.RegularExpressions;

namespace AuctionPlatform.Server.Access;

/// <summary>
/// A rough judge of a key that a person chose. It finds careless keys, and cannot prove that one is good.
/// </summary>
internal static partial class KeyStrength
{
    private const double EnoughBits = 52;

    // About what a word of a language is worth, whatever its length.
    private const double BitsOfWord = 11;

    private const string Runs = "01234567890 abcdefghijklmnopqrstuvwxyz qwertyuiop asdfghjkl zxcvbnm";

    public static bool IsGuessable(string key)
    {
        var rest = UsualWord().Replace(key, " ");
        var bits = Word().Count(rest) * BitsOfWord;
        rest = Separators().Replace(Word().Replace(rest, ""), "");

        var surprises = Enumerable.Range(0, rest.Length).Count(place => !IsForeseeable(rest, place));
        return bits + (surprises * BitsPerCharacter(rest)) < EnoughBits;
    }

    // The third character of a run such as "abc" or "321", or of three that came before.
    private static bool IsForeseeable(string text, int place)
    {
        if (place < 2)
        {
            return false;
        }

        var three = text.Substring(place - 2, 3);
        return Runs.Contains(three, StringComparison.OrdinalIgnoreCase)
            || Runs.Contains(string.Concat(three.Reverse()), StringComparison.OrdinalIgnoreCase)
            || text.AsSpan(0, place).Contains(three, StringComparison.Ordinal);
    }

    private static double BitsPerCharacter(string text)
    {
        if (text.All(char.IsAsciiDigit))
        {
            return Math.Log2(10);
        }

        return Math.Log2(text.All(char.IsAsciiHexDigit) ? 16 : 36);
    }

    [GeneratedRegex(
        "operator|auction|platform|passw[o0]rd|secret|admin|change|example|test|demo|key",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex UsualWord();

    [GeneratedRegex("(?<![A-Za-z0-9])[A-Z]?[a-z]{2,12}(?![A-Za-z0-9])")]
    private static partial Regex Word();

    [GeneratedRegex("[-_. ]")]
    private static partial Regex Separators();
}
