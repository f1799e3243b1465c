using System.Net.Mail;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Accounts;

/// <summary>The addresses to which notices go.</summary>
public static class Emails
{
    /// <summary>The most characters in an address, as SMTP allows no more.</summary>
    public const int MostCharacters = 254;

    /// <summary>Whether the text is one bare address, with no name, comment or quoting.</summary>
    public static bool IsValid(string text)
    {
        if (text.Length > MostCharacters || text.Any(IsForbidden))
        {
            return false;
        }

        if (!MailAddress.TryCreate(text, out var address))
        {
            return false;
        }

        var hasEmptyPart = text.Split('@', '.').Contains("");
        return address.Address == text && !hasEmptyPart;
    }

    /// <summary>Throws <see cref="InvalidAuctionException"/> unless the text is an address.</summary>
    public static void Check(string text, string what)
    {
        if (!IsValid(text))
        {
            throw new InvalidAuctionException(
                $"{what} must be one address such as name@example.com, "
                    + $"with no name or space, of at most {MostCharacters} characters."
            );
        }
    }

    private static bool IsForbidden(char character) =>
        char.IsControl(character)
        || char.IsWhiteSpace(character)
        || char.IsSurrogate(character)
        || "\"(),:;<>[\\]".Contains(character, StringComparison.Ordinal);
}
