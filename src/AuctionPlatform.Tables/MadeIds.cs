using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>
/// Makes ids for a list that has none. The same list gives the same ids, so importing it again adds nobody.
/// </summary>
internal sealed partial class MadeIds
{
    private const int LongestStem = 40;

    // Letters that are not a plain one with an accent.
    private static readonly Dictionary<char, string> Spellings = new()
    {
        ['ß'] = "ss",
        ['æ'] = "ae",
        ['œ'] = "oe",
        ['ø'] = "o",
        ['ł'] = "l",
        ['đ'] = "d",
        ['ð'] = "d",
        ['þ'] = "th",
        ['ı'] = "i",
    };

    private readonly HashSet<string> _taken = [];
    private readonly Dictionary<string, int> _lastSuffixes = [];

    /// <summary>"kauri-timber-ltd" for Kauri Timber Ltd. Null if neither text gives one.</summary>
    public string? Next(string? name, string? email)
    {
        if ((Stem(name) ?? Stem(email)) is not { } stem)
        {
            return null;
        }

        var id = stem;
        while (!_taken.Add(id))
        {
            _lastSuffixes[stem] = _lastSuffixes.GetValueOrDefault(stem, 1) + 1;
            id = FormattableString.Invariant($"{stem}-{_lastSuffixes[stem]}");
        }

        return id;
    }

    /// <summary>Null if the text is mostly in another script.</summary>
    private static string? Stem(string? text)
    {
        var withAccentsApart = Phrases.Normalized(text ?? "", NormalizationForm.FormD);
        var plain = string.Concat(withAccentsApart.ToLowerInvariant().Select(Spelling));
        if (plain.Count(char.IsAsciiLetter) * 2 < plain.Count(char.IsLetter))
        {
            return null;
        }

        var stem = Gap().Replace(plain, "-").Trim('-');
        return stem.Length == 0 ? null : stem[..Math.Min(stem.Length, LongestStem)].TrimEnd('-');
    }

    private static string Spelling(char character)
    {
        var isSilent = character is '\'' or '’' || char.GetUnicodeCategory(character) == UnicodeCategory.NonSpacingMark;
        return isSilent ? "" : Spellings.GetValueOrDefault(character, $"{character}");
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex Gap();
}
