using System.Text;
using System.Text.Json;

namespace AuctionPlatform.Cli;

/// <summary>
/// Cuts a file into its JSON documents. A malformed one is a piece too, so that those after it are still read.
/// </summary>
internal static class JsonDocuments
{
    /// <param name="utf8">The file.</param>
    /// <param name="oneEachLine">Whether a malformed document ends with its line, as in JSON Lines.</param>
    public static List<(int Line, ReadOnlyMemory<byte> Json)> Split(ReadOnlyMemory<byte> utf8, bool oneEachLine)
    {
        var documents = new List<(int, ReadOnlyMemory<byte>)>();
        for (var line = 1; !utf8.IsEmpty; )
        {
            var length = BlankLength(utf8.Span);
            if (length == 0)
            {
                length = WellFormedLength(utf8.Span) ?? MalformedLength(utf8.Span, oneEachLine);
                documents.Add((line, utf8[..length]));
            }

            var passed = utf8.Span[..length];
            line += passed.Count((byte)'\n') + passed.Count((byte)'\r') - passed.Count("\r\n"u8);
            utf8 = utf8[length..];
        }

        return documents;
    }

    public static bool IsWellFormed(ReadOnlySpan<byte> utf8) => WellFormedLength(utf8) is not null;

    // Files joined end to end keep their byte-order marks.
    private static int BlankLength(ReadOnlySpan<byte> utf8) =>
        utf8.StartsWith(Encoding.UTF8.Preamble)
            ? Encoding.UTF8.Preamble.Length
            : utf8.Length - utf8.TrimStart(" \t\r\n"u8).Length;

    private static int? WellFormedLength(ReadOnlySpan<byte> utf8)
    {
        try
        {
            var reader = new Utf8JsonReader(utf8, new JsonReaderOptions { AllowMultipleValues = true });
            reader.Read();
            reader.Skip();
            var length = (int)reader.BytesConsumed;
            var after = utf8[length..].TrimStart(" \t"u8);
            return
                after is [] or [(byte)'\r' or (byte)'\n' or (byte)'{', ..] || after.StartsWith(Encoding.UTF8.Preamble)
                ? length
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>
    /// Up to the next line that can start a document: one that is not indented, and is no field or closing bracket.
    /// </summary>
    private static int MalformedLength(ReadOnlySpan<byte> utf8, bool oneEachLine)
    {
        for (var end = 1; end < utf8.Length - 1; end++)
        {
            if (utf8[end] is (byte)'\r' or (byte)'\n' && (oneEachLine || !" \t\r\n\"]}"u8.Contains(utf8[end + 1])))
            {
                return utf8[..end].TrimEnd((byte)'\r').Length;
            }
        }

        return utf8.Length;
    }
}
