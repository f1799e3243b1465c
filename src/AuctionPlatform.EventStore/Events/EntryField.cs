using System.Text.Json;

namespace AuctionPlatform.EventStore.Events;

/// <summary>Reads one field of any stream's entry, and stops there: the rest may be megabytes of goods.</summary>
internal static class EntryField
{
    /// <summary>The value of a top-level field, or null if the entry has no such text.</summary>
    public static string? Text(ReadOnlySpan<byte> entry, ReadOnlySpan<byte> name)
    {
        var reader = new Utf8JsonReader(entry);
        return MoveTo(ref reader, name) ? reader.GetString() : null;
    }

    /// <summary>The time that every entry has.</summary>
    public static DateTimeOffset At(ReadOnlySpan<byte> entry)
    {
        var reader = new Utf8JsonReader(entry);
        return MoveTo(ref reader, "at"u8)
            ? reader.GetDateTimeOffset()
            : throw new InvalidOperationException("The entry has no time.");
    }

    private static bool MoveTo(ref Utf8JsonReader reader, ReadOnlySpan<byte> name)
    {
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            if (reader.ValueTextEquals(name))
            {
                return reader.Read() && reader.TokenType == JsonTokenType.String;
            }

            reader.Skip();
        }

        return false;
    }
}
