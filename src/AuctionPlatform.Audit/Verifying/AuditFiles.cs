using System.Text;
using System.Text.Json;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// Reads saved bundles and receipts. A damaged one fails as a forged one does, since nobody can tell them apart.
/// </summary>
public static class AuditFiles
{
    /// <summary>Reads a bundle from its JSON.</summary>
    /// <exception cref="VerificationException">It is not a bundle.</exception>
    public static AuditBundle ReadBundle(ReadOnlyMemory<byte> utf8)
    {
        utf8 = utf8.Span.StartsWith(Encoding.UTF8.Preamble) ? utf8[Encoding.UTF8.Preamble.Length..] : utf8;
        // First, as a later format may have fields that this release would call damage.
        if (FormatOf(utf8.Span) is { } format)
        {
            CheckFormat(format);
        }

        var bundle = Read<AuditBundle>(utf8.Span, "bundle");

        // Reading forgives "4.0" for "4" and a field left out for null. Nothing signs the outcome, so it gets one
        // spelling.
        if (bundle.Outcome is not null)
        {
            using var saved = JsonDocument.Parse(utf8);
            var written = saved.RootElement.GetProperty("outcome");
            if (JsonDifference.Find("outcome", written, bundle.Outcome) is { } difference)
            {
                throw new VerificationException($"The bundle is damaged: {difference}.");
            }
        }

        return bundle;
    }

    /// <summary>Reads a receipt from its JSON.</summary>
    /// <exception cref="VerificationException">It is not a receipt.</exception>
    public static Receipt ReadReceipt(ReadOnlyMemory<byte> utf8) => Read<Receipt>(utf8.Span, "receipt");

    internal static void CheckFormat(string format)
    {
        if (!AuditBundle.Formats.Contains(format))
        {
            var known = string.Join(", ", AuditBundle.Formats);
            throw new VerificationException($"The bundle's format is '{format}', and this release knows only {known}.");
        }
    }

    // A node writes it first, so this reads no further.
    private static string? FormatOf(ReadOnlySpan<byte> utf8)
    {
        try
        {
            var reader = new Utf8JsonReader(utf8);
            reader.Read();
            reader.Read();
            var isFormat = reader.TokenType == JsonTokenType.PropertyName && reader.ValueTextEquals("format"u8);
            return isFormat && reader.Read() ? reader.GetString() : null;
        }
        catch (Exception malformed) when (malformed is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static T Read<T>(ReadOnlySpan<byte> utf8, string noun)
    {
        try
        {
            return AuctionJson.Read<T>(utf8);
        }
        catch (InvalidAuctionException error)
        {
            throw new VerificationException($"The {noun} is damaged, or is no {noun}. {error.Message}", error);
        }
    }
}
