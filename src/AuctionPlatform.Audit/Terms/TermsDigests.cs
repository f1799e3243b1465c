using System.Security.Cryptography;

namespace AuctionPlatform.Audit;

/// <summary>
/// The digest of a round's terms, which is short enough for a tender notice. It has 160 bits, since the operator
/// writes the terms and so could search for two that collide.
/// </summary>
public static class TermsDigests
{
    private const int Bytes = 20;
    private const int DigitsInGroup = 8;

    /// <summary>The digest, from the leaf hash of the <c>opened</c> entry and then of each amendment.</summary>
    public static string Of(IEnumerable<byte[]> leafHashes)
    {
        var hash = SHA256.HashData([.. "auction-terms/1"u8, .. leafHashes.SelectMany(leaf => leaf)]);
        return Grouped(Convert.ToHexStringLower(hash, 0, Bytes));
    }

    /// <summary>A digest as someone copied it, in its one spelling. Case, spaces and dashes do not count.</summary>
    /// <exception cref="FormatException">The text is not a digest.</exception>
    public static string Parse(string text)
    {
        var digits = string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        return digits.Length == 2 * Bytes && digits.All(char.IsAsciiHexDigit)
            ? Grouped(digits)
            : throw new FormatException($"A digest of terms has {2 * Bytes} digits from 0 to 9 and a to f.");
    }

    private static string Grouped(string digits) =>
        string.Join('-', digits.Chunk(DigitsInGroup).Select(group => new string(group)));
}
