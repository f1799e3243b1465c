using System.Globalization;

namespace AuctionPlatform.Audit;

/// <summary>What a log's key signed: its ledger had this many leaves and this root.</summary>
/// <param name="Origin">The log's name.</param>
/// <param name="Size">The number of leaves.</param>
/// <param name="Root">The root of their Merkle tree.</param>
public sealed record LedgerCheckpoint(string Origin, long Size, ReadOnlyMemory<byte> Root)
{
    /// <summary>The three lines that a signature or a cosignature covers.</summary>
    public string Body =>
        string.Create(CultureInfo.InvariantCulture, $"{Origin}\n{Size}\n{Convert.ToBase64String(Root.Span)}\n");

    internal static LedgerCheckpoint ParseBody(string body)
    {
        if (body.Split('\n') is not [var origin, var size, var root, ""])
        {
            throw new VerificationException("The checkpoint must have three lines: the origin, the size and the root.");
        }

        return Parse(origin, size, root);
    }

    internal static LedgerCheckpoint Parse(string origin, string sizeText, string rootText)
    {
        var isCount = long.TryParse(sizeText, NumberStyles.None, CultureInfo.InvariantCulture, out var size);

        // Parsing forgives zeros before the digits and NUL characters after them. A size has one spelling.
        if (!isCount || sizeText != size.ToString(CultureInfo.InvariantCulture))
        {
            throw new VerificationException($"The checkpoint's size '{sizeText}' is not a count of entries.");
        }

        return StrictBase64.Decode(rootText) is { Length: MerkleHash.Bytes } root
            ? new LedgerCheckpoint(origin, size, root)
            : throw new VerificationException("The checkpoint's root is not 32 bytes in base64.");
    }
}
