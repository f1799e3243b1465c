using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Finds out how a file's text was saved. No byte is ever replaced in silence.</summary>
public static partial class TextDecoding
{
    private static readonly Encoding Utf16 = new UnicodeEncoding(
        bigEndian: false,
        byteOrderMark: true,
        throwOnInvalidBytes: true
    );
    private static readonly Encoding Utf16BigEndian = new UnicodeEncoding(
        bigEndian: true,
        byteOrderMark: true,
        throwOnInvalidBytes: true
    );

    // UTF-32 comes first, because its mark starts with that of UTF-16.
    private static readonly Encoding[] Wide =
    [
        new UTF32Encoding(bigEndian: false, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UTF32Encoding(bigEndian: true, byteOrderMark: true, throwOnInvalidCharacters: true),
        Utf16,
        Utf16BigEndian,
    ];

    /// <summary>Makes the legacy code pages known to .NET.</summary>
    internal static void RegisterCodePages() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>
    /// The file as UTF-8 with no byte-order mark. Bytes that are in no Unicode form pass through, for the reader to
    /// refuse.
    /// </summary>
    public static ReadOnlyMemory<byte> ToUtf8(InputFile file)
    {
        var bytes = WideEncodingOf(file.Bytes.Span) is { } wide
            ? Encoding.UTF8.GetBytes(Decode(file, wide))
            : file.Bytes;
        while (bytes.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            bytes = bytes[Encoding.UTF8.Preamble.Length..];
        }

        return bytes;
    }

    /// <summary>
    /// The text of a table. A file in no Unicode form is in the named code page, or else must read well as
    /// Windows-1252.
    /// </summary>
    internal static string ToText(InputFile file, TableOptions options)
    {
        var bytes = ToUtf8(file);
        if (Utf8.IsValid(bytes.Span))
        {
            return Encoding.UTF8.GetString(bytes.Span);
        }

        var text = Decode(file with { Bytes = bytes }, CodePage(options.Encoding ?? "windows-1252"));
        if (options.Encoding is not null)
        {
            return text;
        }

        if (UnlikeWesternText().Match(text) is { Success: true } odd)
        {
            var row = 1 + text.AsSpan(0, odd.Index).Count('\n');
            throw new InvalidAuctionException(
                $"{file.Name}, row {row}: the text is not UTF-8, and its encoding cannot be told. "
                    + "Save it as UTF-8, or name it (such as windows-1251, shift_jis or macintosh) "
                    + $"with {options.NameOf(TableSetting.Encoding)}."
            );
        }

        options.Note(
            $"{file.Name} is not UTF-8, and was read as Windows-1252. "
                + $"If a name looks wrong, change that with {options.NameOf(TableSetting.Encoding)}."
        );
        return text;
    }

    private static Encoding? WideEncodingOf(ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in Wide)
        {
            if (bytes.StartsWith(encoding.Preamble))
            {
                return encoding;
            }
        }

        // With no mark, UTF-16 shows in the zero byte beside each ASCII character.
        return bytes switch
        {
            [> 0, 0, > 0, 0, ..] => Utf16,
            [0, > 0, 0, > 0, ..] => Utf16BigEndian,
            _ => null,
        };
    }

    private static Encoding CodePage(string name)
    {
        RegisterCodePages();
        try
        {
            var digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(digits, out var number)
                ? Encoding.GetEncoding(number, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback)
                : Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InvalidAuctionException(
                $"The encoding '{name}' is unknown. Give a name such as windows-1251, or a code page's number."
            );
        }
    }

    private static string Decode(InputFile file, Encoding encoding)
    {
        try
        {
            return encoding.GetString(file.Bytes.Span);
        }
        catch (DecoderFallbackException error)
        {
            throw new InvalidAuctionException(
                $"{file.Name} is not valid {encoding.WebName} text near byte {Math.Max(error.Index, 0) + 1}."
            );
        }
    }

    /// <summary>What other code pages, and UTF-8 with a stray byte, look like when read as Windows-1252.</summary>
    [GeneratedRegex(
        """
            [^\x00-\x7F\xA0À-ÿŠšŽžŒœ€£¥§°®©™–—‘’“”„…•«»µ²³½¼¾ºª´·¡¿]   # a rare symbol
            | [À-ÿ]{4} | (?<!\p{L})[À-ÿ]{2,3}(?!\p{L})                  # a word of another alphabet
            | \p{Ll}[À-ÖØ-ÞŠŽŒ]                                         # a capital inside a word
            | [£¥§³¼½¾]\p{L} | \p{L}[©„¿¡]\p{L} | [a-z][¥³¼¾„](?<!m³)   # a symbol where a letter belongs
            | [ÃÂ][^\x00-\x7F] | â[€‚„]                                 # the first bytes of a UTF-8 character
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex UnlikeWesternText();
}
