using System.Text.RegularExpressions;

namespace AuctionPlatform.Text;

/// <summary>
/// Weights and prices in a round's own unit, which is a user's text. With no unit they speak of weight.
/// </summary>
public static partial class UnitWords
{
    /// <summary>"per click", or "a unit".</summary>
    public static string Per(string? unit) => IsNamed(unit) ? $"per {unit}" : "a unit";

    /// <summary>"click", or "unit".</summary>
    public static string One(string? unit) => IsNamed(unit) ? unit! : "unit";

    /// <summary>"Clicks", or "Weight": the heading of a column of weights.</summary>
    public static string Heading(string? unit)
    {
        if (!IsNamed(unit))
        {
            return "Weight";
        }

        return PlainNoun().IsMatch(unit!)
            ? $"{char.ToUpperInvariant(unit![0])}{Plural(unit)[1..]}"
            : $"Weight ({unit})";
    }

    /// <summary>"1,280 clicks", or "1,280 units".</summary>
    /// <param name="number">The weight as it is to be written.</param>
    /// <param name="unit">The round's unit.</param>
    public static string Units(string number, string? unit)
    {
        var one = One(unit);
        if (char.IsDigit(one[0]))
        {
            return $"{number} × {one}";
        }

        return $"{number} {(number == "1" ? one : Plural(one))}";
    }

    /// <summary>"1,280 clicks", or "weight 1,280".</summary>
    public static string Weight(string number, string? unit) =>
        IsNamed(unit) ? Units(number, unit) : $"weight {number}";

    private static bool IsNamed(string? unit) => !string.IsNullOrWhiteSpace(unit);

    // A symbol such as kg or m², and a word that is plural already, stay as they are.
    private static string Plural(string unit) =>
        unit switch
        {
            _ when !PlainNoun().IsMatch(unit) || unit.EndsWith('s') => unit,
            [.., not ('a' or 'e' or 'o' or 'u'), 'y'] => $"{unit[..^1]}ies",
            [.., 'x'] or [.., 'c' or 's', 'h'] => $"{unit}es",
            _ => $"{unit}s",
        };

    // Words in small letters, of which the last has three or more, and a vowel.
    [GeneratedRegex(@"\A([a-z]+[ -])*(?=[a-z]*[aeiou])[a-z]{3,}\z")]
    private static partial Regex PlainNoun();
}
