using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace AuctionPlatform.EventStore.Events;

/// <summary>The <c>data</c> column of an event.</summary>
internal static class StoredEventJson
{
    private static readonly JsonWriterOptions Compact = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        SkipValidation = true,
    };

    /// <summary>Writes many events into one buffer, and returns each one's part of it.</summary>
    public static ReadOnlyMemory<byte>[] Write(IReadOnlyList<StoredEvent> events, ArrayBufferWriter<byte> buffer)
    {
        var ends = new int[events.Count];
        using var writer = new Utf8JsonWriter(buffer, Compact);
        for (var i = 0; i < events.Count; i++)
        {
            Write(writer, events[i]);
            writer.Flush();
            writer.Reset();
            ends[i] = buffer.WrittenCount;
        }

        return [.. ends.Select((end, i) => buffer.WrittenMemory[(i == 0 ? 0 : ends[i - 1])..end])];
    }

    public static void Write(Utf8JsonWriter writer, StoredEvent stored)
    {
        writer.WriteStartObject();
        writer.WriteString("entry"u8, stored.Entry);
        if (stored.Secret is not null)
        {
            writer.WriteBase64String("secret"u8, stored.Secret);
        }

        if (stored.Request is not null)
        {
            writer.WriteBase64String("request"u8, stored.Request);
        }

        writer.WriteNumber("bids"u8, stored.Bids);
        writer.WriteNumber("key"u8, stored.Key);
        writer.WriteBase64String("tag"u8, stored.Tag);
        writer.WriteEndObject();
    }

    /// <summary>
    /// Reads any JSON without throwing. A field of the wrong kind gets a value that fails the tag,
    /// so an edited row damages its own stream and cannot halt the daemon that reads them all.
    /// </summary>
    public static void Read(ref Utf8JsonReader reader, StoredEvent into)
    {
        if (reader.TokenType != JsonTokenType.StartObject)
        {
            reader.TrySkip();
            return;
        }

        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            ReadField(ref reader, into);
            reader.TrySkip();
        }
    }

    private static void ReadField(ref Utf8JsonReader reader, StoredEvent into)
    {
        if (reader.ValueTextEquals("entry"u8))
        {
            into.Entry = NextText(ref reader);
        }
        else if (reader.ValueTextEquals("secret"u8))
        {
            into.Secret = NextBytes(ref reader);
        }
        else if (reader.ValueTextEquals("request"u8))
        {
            into.Request = NextBytes(ref reader);
        }
        else if (reader.ValueTextEquals("bids"u8))
        {
            into.Bids = NextNumber(ref reader);
        }
        else if (reader.ValueTextEquals("key"u8))
        {
            into.Key = NextNumber(ref reader);
        }
        else if (reader.ValueTextEquals("tag"u8))
        {
            into.Tag = NextBytes(ref reader);
        }
    }

    private static int NextNumber(ref Utf8JsonReader reader) =>
        reader.Read() && reader.TokenType == JsonTokenType.Number && reader.TryGetInt32(out var number) ? number : -1;

    private static byte[] NextBytes(ref Utf8JsonReader reader) =>
        reader.Read() && reader.TokenType == JsonTokenType.String && reader.TryGetBytesFromBase64(out var bytes)
            ? bytes
            : [0];

    private static byte[] NextText(ref Utf8JsonReader reader)
    {
        if (!reader.Read() || reader.TokenType != JsonTokenType.String)
        {
            return [];
        }

        var scratch = ArrayPool<byte>.Shared.Rent(
            reader.HasValueSequence ? (int)reader.ValueSequence.Length : reader.ValueSpan.Length
        );
        var text = scratch[..reader.CopyString(scratch)];
        ArrayPool<byte>.Shared.Return(scratch);
        return text;
    }

    /// <summary>Lets Marten read and write one type of event in this form.</summary>
    public sealed class Converter<T> : JsonConverter<T>
        where T : StoredEvent, new()
    {
        public override bool HandleNull => true;

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var stored = new T();
            StoredEventJson.Read(ref reader, stored);
            return stored;
        }

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            StoredEventJson.Write(writer, value);
    }
}
