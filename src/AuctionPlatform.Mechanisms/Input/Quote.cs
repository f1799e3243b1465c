using System.Globalization;
using System.Text;

namespace AuctionPlatform.Mechanisms;

/// <summary>Puts a user's text in a message: short, on one line, and harmless in a terminal.</summary>
internal static class Quote
{
    private const int MaxCharacters = 120;

    public static string Text(string? text) => $"'{Excerpt(text)}'";

    public static string Excerpt(string? text)
    {
        var excerpt = new StringBuilder();
        foreach (var rune in text.AsSpan().EnumerateRunes())
        {
            if (excerpt.Length >= MaxCharacters)
            {
                return excerpt.Append('…').ToString();
            }

            excerpt.Append(
                Rune.IsControl(rune)
                    ? string.Create(CultureInfo.InvariantCulture, $"\\u{rune.Value:X4}")
                    : rune.ToString()
            );
        }

        return excerpt.ToString();
    }
}
