using System.Globalization;
using System.Text;

namespace AuctionPlatform.Server.Mail;

/// <summary>The address at which people reach the console, for the links in mail. It may be known only late.</summary>
public sealed record PublicSite(Func<Uri> Address)
{
    internal string Link(string path) => $"{Address().AbsoluteUri.TrimEnd('/')}/{path}";
}

/// <summary>What one mail says, in plain text. It never has an amount, a reserve or a charge.</summary>
internal sealed record Letter(string Subject, IReadOnlyList<string> Paragraphs)
{
    /// <summary>
    /// A user's text in quotes and on one line, so that it cannot pass for a header or for our own words.
    /// </summary>
    public static string Quote(string text, int longest = int.MaxValue)
    {
        var words = string.Concat(text.EnumerateRunes().Select(rune => IsLayout(rune) ? " " : rune.ToString()));
        var line = new StringInfo(string.Join(' ', words.Split(' ', StringSplitOptions.RemoveEmptyEntries)));
        return line.LengthInTextElements > longest
            ? $"\"{line.SubstringByTextElements(0, longest)}...\""
            : $"\"{line.String}\"";
    }

    public static string Time(DateTimeOffset time) =>
        time.UtcDateTime.ToString("d MMMM yyyy, HH:mm 'UTC'", CultureInfo.InvariantCulture);

    // The two ranges are the characters that turn the direction of the text after them.
    private static bool IsLayout(Rune rune) =>
        Rune.IsControl(rune)
        || Rune.IsWhiteSpace(rune)
        || rune.Value is (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069);
}
