using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using System.Text.Unicode;

namespace AuctionPlatform.Mechanisms;

/// <summary>The JSON form of auctions, outcomes and every other record of the platform.</summary>
public static class AuctionJson
{
    /// <summary>
    /// Strict settings: camelCase names, no unknown or repeated field, enums by name, times with an offset.
    /// </summary>
    public static JsonSerializerOptions Options { get; } = CreateOptions(JsonUnmappedMemberHandling.Disallow);

    /// <summary>
    /// The same, but it skips unknown fields. Read replies and webhooks with it, since a later release may add fields.
    /// </summary>
    public static JsonSerializerOptions Tolerant { get; } = CreateOptions(JsonUnmappedMemberHandling.Skip);

    /// <summary>
    /// Reads a user's document. A byte-order mark is skipped, and null in an optional field means absent.
    /// </summary>
    /// <exception cref="InvalidAuctionException">
    /// The document is not a <typeparamref name="T"/>; the message says where and why.
    /// </exception>
    public static T Read<T>(ReadOnlySpan<byte> utf8)
    {
        utf8 = utf8.StartsWith(Encoding.UTF8.Preamble) ? utf8[Encoding.UTF8.Preamble.Length..] : utf8;
        if (!Utf8.IsValid(utf8))
        {
            throw new InvalidAuctionException($"The JSON is not valid UTF-8 at byte {FirstInvalidByte(utf8) + 1}.");
        }

        try
        {
            // The serializer alone mishandles nulls, and misses a lone surrogate in a value that it keeps raw.
            var plain = utf8.IndexOf("null"u8) < 0 && utf8.IndexOf(@"\ud"u8) < 0 && utf8.IndexOf(@"\uD"u8) < 0;
            return JsonSerializer.Deserialize<T>(plain ? utf8 : JsonInspector.Clean(utf8, typeof(T)), Options)!;
        }
        catch (Exception fault) when (fault is JsonException or NotSupportedException or InvalidOperationException)
        {
            // The serializer's messages name .NET types, so find the fault again and say it in a user's words.
            JsonInspector.Clean(utf8, typeof(T));
            throw new InvalidAuctionException(
                $"The JSON has a value at {(fault as JsonException)?.Path ?? "$"} that is not allowed there.",
                fault
            );
        }
    }

    private static int FirstInvalidByte(ReadOnlySpan<byte> utf8)
    {
        Utf8.ToUtf16(utf8, new char[utf8.Length], out var validBytes, out _, replaceInvalidSequences: false);
        return validBytes;
    }

    private static JsonSerializerOptions CreateOptions(JsonUnmappedMemberHandling unknownFields)
    {
        var options = new JsonSerializerOptions
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            UnmappedMemberHandling = unknownFields,
            AllowDuplicateProperties = false,
            AllowOutOfOrderMetadataProperties = true,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            Converters = { new EnumJsonConverter(), new TimeJsonConverter() },
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { MakeNullableParametersOptional } },
        };
        options.MakeReadOnly();
        return options;
    }

    // Nulls are not written, so what we write could otherwise not be read back.
    private static void MakeNullableParametersOptional(JsonTypeInfo type)
    {
        foreach (var property in type.Properties)
        {
            property.IsRequired &= property.AssociatedParameter is not { IsNullable: true, IsMemberInitializer: false };
        }
    }
}
