using System.Text;
using System.Text.Json;

namespace AuctionPlatform.Mechanisms;

/// <summary>Says why a text is not JSON, by what stands where the parser stopped.</summary>
internal static class JsonSyntax
{
    /// <summary>The parser's default.</summary>
    private const int MaxDepth = 64;

    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    public static string Explain(ReadOnlySpan<byte> utf8, JsonException fault)
    {
        var place = $"line {fault.LineNumber + 1}, byte {fault.BytePositionInLine + 1}";
        return $"The JSON is malformed at {place}: {Cause(utf8, OffsetOf(utf8, fault))}.";
    }

    private static int OffsetOf(ReadOnlySpan<byte> utf8, JsonException fault)
    {
        var lineStart = 0;
        for (var line = 0; line < fault.LineNumber; line++)
        {
            lineStart += utf8[lineStart..].IndexOf((byte)'\n') + 1;
        }

        return (int)Math.Min(lineStart + (fault.BytePositionInLine ?? 0), utf8.Length);
    }

    private static string Cause(ReadOnlySpan<byte> utf8, int offset)
    {
        var (isSoundSoFar, depth) = Scan(utf8);
        if (depth > MaxDepth)
        {
            return $"it is nested too deeply, past {MaxDepth} levels";
        }

        var rest = utf8[offset..].TrimStart(Blanks);
        if (isSoundSoFar || rest.IsEmpty)
        {
            return "it is cut short";
        }

        var followsComma = utf8[..offset].TrimEnd(Blanks).EndsWith(","u8);
        if (followsComma && rest[0] is (byte)'}' or (byte)']')
        {
            return $"a trailing comma stands before '{(char)rest[0]}'. Remove it";
        }

        if (rest.StartsWith("//"u8) || rest.StartsWith("/*"u8) || rest.StartsWith("#"u8))
        {
            return "JSON allows no comment. Remove it";
        }

        if (rest.StartsWith("'"u8) || rest.StartsWith("“"u8))
        {
            return "text and names go in straight double quotes";
        }

        var word = WordAt(utf8, offset);
        return word.ToUpperInvariant() switch
        {
            "NAN" or "INF" or "INFINITY" => $"{word} is not a number that JSON allows",
            _ => $"{Quote.Text(Encoding.UTF8.GetString(FirstLineOf(utf8[offset..])))} was not expected there",
        };
    }

    /// <summary>Whether more text could still make it JSON, and how deep it nests before its first fault.</summary>
    private static (bool IsSoundSoFar, int Depth) Scan(ReadOnlySpan<byte> utf8)
    {
        var options = new JsonReaderOptions { MaxDepth = MaxDepth + 1 };
        var reader = new Utf8JsonReader(utf8, isFinalBlock: false, new JsonReaderState(options));
        var depth = 0;
        try
        {
            while (reader.Read())
            {
                if (reader.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject)
                {
                    depth = Math.Max(depth, reader.CurrentDepth + 1);
                }
            }

            return (true, depth);
        }
        catch (JsonException)
        {
            return (false, depth);
        }
    }

    // The parser stops inside a word that starts as "null" does, such as "nan".
    private static string WordAt(ReadOnlySpan<byte> utf8, int offset)
    {
        var start = offset;
        while (start > 0 && char.IsAsciiLetter((char)utf8[start - 1]))
        {
            start--;
        }

        var end = offset;
        while (end < utf8.Length && char.IsAsciiLetter((char)utf8[end]))
        {
            end++;
        }

        return Encoding.ASCII.GetString(utf8[start..end]);
    }

    private static ReadOnlySpan<byte> FirstLineOf(ReadOnlySpan<byte> utf8)
    {
        const int ShownBytes = 20;
        var shown = utf8[..Math.Min(utf8.Length, ShownBytes)];
        var lineEnd = shown[1..].IndexOfAny("\r\n"u8);
        return lineEnd < 0 ? shown : shown[..(lineEnd + 1)];
    }
}
