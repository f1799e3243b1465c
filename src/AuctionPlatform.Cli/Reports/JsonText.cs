using System.Text.Json;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

internal static class JsonText
{
    private static readonly JsonSerializerOptions Indented = new(AuctionJson.Options) { WriteIndented = true };

    public static string Of<T>(T value, bool indented = false) =>
        JsonSerializer.Serialize(value, indented ? Indented : AuctionJson.Options);

    /// <summary>A value of an enum as JSON and flags spell it.</summary>
    public static string NameOf(Enum value) => value.ToString().ToLowerInvariant();
}
