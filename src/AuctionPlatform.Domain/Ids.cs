using System.Buffers;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain;

/// <summary>
/// The ids of rounds, bidders and auditors. They need no escaping in a URL, in JSON or in a checkpoint.
/// </summary>
public static class Ids
{
    private static readonly SearchValues<char> Allowed = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789._-"
    );

    /// <summary>Whether the text is an id.</summary>
    public static bool IsValid(ReadOnlySpan<char> id) =>
        id.Length is > 0 and <= Limits.IdCharacters
        && char.IsAsciiLetterOrDigit(id[0])
        && !id.ContainsAnyExcept(Allowed);

    /// <summary>Throws <see cref="InvalidAuctionException"/> unless the text is an id.</summary>
    public static void Check(string id, string what)
    {
        if (!IsValid(id))
        {
            var shown = id.Length <= Limits.IdCharacters ? $"'{id}'" : $"a text of {id.Length} characters";
            throw new InvalidAuctionException(
                $"{what} must be 1 to {Limits.IdCharacters} letters, digits, '.', '_' or '-', "
                    + $"and start with a letter or digit; {shown} is not."
            );
        }
    }
}
