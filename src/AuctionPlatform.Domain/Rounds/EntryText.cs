using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Json;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>
/// An entry as one line of JSON. The text, once written, is what is stored and hashed; it is never written again.
/// </summary>
public static class EntryText
{
    /// <summary>Writes an entry.</summary>
    public static string Write(Entry entry) => Encoding.UTF8.GetString(WriteUtf8(entry));

    /// <summary>Writes an entry as the bytes that are hashed.</summary>
    public static byte[] WriteUtf8(Entry entry) =>
        entry is Opened opened
            ? JsonSerializer.SerializeToUtf8Bytes(new OpenedLine(opened), AuctionJson.Options)
            : JsonSerializer.SerializeToUtf8Bytes(entry, entry.GetType(), AuctionJson.Options);

    /// <summary>Reads an entry, or throws <see cref="InvalidAuctionException"/> with the cause.</summary>
    public static Entry Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    /// <inheritdoc cref="Read(string)"/>
    public static Entry Read(ReadOnlySpan<byte> utf8)
    {
        var name = TypeOf(utf8) ?? throw new InvalidAuctionException("It is not a JSON object with a 'type'.");
        var type = EntryTypes.Named(name) ?? throw new InvalidAuctionException($"Its type '{name}' is unknown.");
        return type.Record == typeof(Opened) ? AuctionJson.Read<OpenedLine>(utf8).ToEntry() : type.Read(utf8);
    }

    private static string? TypeOf(ReadOnlySpan<byte> utf8)
    {
        try
        {
            var reader = new Utf8JsonReader(utf8);
            reader.Read();
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                if (reader.ValueTextEquals("type"u8))
                {
                    reader.Read();
                    return reader.GetString();
                }

                reader.Skip();
            }

            return null;
        }
        catch (Exception malformed) when (malformed is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    // The terms stand beside the entry's own fields, not under a field of their own.
    private sealed record OpenedLine : RoundTerms
    {
        public OpenedLine() { }

        [SetsRequiredMembers]
        public OpenedLine(Opened opened)
            : base(opened.Terms)
        {
            Type = opened.Type;
            Round = opened.Round;
            Index = opened.Index;
            At = opened.At;
            MechanismVersion = opened.MechanismVersion;
            BidsFrom = opened.BidsFrom;
            By = opened.By;
            Series = opened.Series;
            SeriesSize = opened.SeriesSize;
        }

        public required string Type { get; init; }

        public required string Round { get; init; }

        public required int Index { get; init; }

        public required DateTimeOffset At { get; init; }

        public required int MechanismVersion { get; init; }

        public BidSource BidsFrom { get; init; }

        public string? By { get; init; }

        public string? Series { get; init; }

        public int? SeriesSize { get; init; }

        public Opened ToEntry() =>
            new(Round, Index, At, ToTerms(), MechanismVersion, BidsFrom)
            {
                By = By,
                Series = Series,
                SeriesSize = SeriesSize,
            };
    }
}
