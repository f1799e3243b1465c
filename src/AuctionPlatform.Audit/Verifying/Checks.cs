using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>The steps that many checks share.</summary>
internal static class Checks
{
    public static void Require([DoesNotReturnIf(false)] bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new VerificationException(otherwise);
        }
    }

    /// <summary>Whether a text and a salt in base64 give a commitment.</summary>
    public static bool Opens(string commitment, string text, string? salt) =>
        StrictBase64.Decode(salt) is { Length: Commitment.SaltBytes } bytes
        && Commitment.Compute(bytes, text) == commitment;

    /// <summary>A value as one line, for a sentence or for sorting.</summary>
    public static string Json<T>(T value) => JsonSerializer.Serialize(value, AuctionJson.Options);
}
