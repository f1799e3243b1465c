using System.Text.Json;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// Compares records by their JSON, so that no field can be forgotten, and says where they first differ.
/// </summary>
internal static class JsonDifference
{
    private const int QuotedCharacters = 80;

    /// <summary>
    /// A phrase such as <c>outcome.awards[0].payment is "5" where "4" is due</c>, or null if they are equal.
    /// </summary>
    public static string? Find<T>(string path, T found, T due)
    {
        using var document = JsonSerializer.SerializeToDocument(found, AuctionJson.Options);
        return Find(path, document.RootElement, due);
    }

    public static string? Find<T>(string path, JsonElement found, T due)
    {
        using var document = JsonSerializer.SerializeToDocument(due, AuctionJson.Options);
        return Between(found, document.RootElement) is { } difference ? path + difference : null;
    }

    private static string? Between(JsonElement found, JsonElement due) =>
        (found.ValueKind, due.ValueKind) switch
        {
            (JsonValueKind.Object, JsonValueKind.Object) => BetweenObjects(found, due),
            (JsonValueKind.Array, JsonValueKind.Array) => BetweenLists(found, due),
            _ => JsonElement.DeepEquals(found, due) ? null : $" is {Excerpt(found)} where {Excerpt(due)} is due",
        };

    private static string? BetweenObjects(JsonElement found, JsonElement due)
    {
        foreach (var field in due.EnumerateObject())
        {
            if (!found.TryGetProperty(field.Name, out var value))
            {
                return $".{field.Name} is missing";
            }

            if (Between(value, field.Value) is { } difference)
            {
                return $".{field.Name}{difference}";
            }
        }

        if (found.GetPropertyCount() == due.GetPropertyCount())
        {
            return null;
        }

        var extra = found.EnumerateObject().First(field => !due.TryGetProperty(field.Name, out _));
        return $".{extra.Name} is there with nothing to back it";
    }

    private static string? BetweenLists(JsonElement found, JsonElement due)
    {
        foreach (var (index, (first, second)) in found.EnumerateArray().Zip(due.EnumerateArray()).Index())
        {
            if (Between(first, second) is { } difference)
            {
                return $"[{index}]{difference}";
            }
        }

        return found.GetArrayLength() == due.GetArrayLength()
            ? null
            : $" has length {found.GetArrayLength()} where {due.GetArrayLength()} is due";
    }

    private static string Excerpt(JsonElement value) =>
        value.GetRawText() is { Length: > QuotedCharacters } text ? $"{text[..QuotedCharacters]}…" : value.GetRawText();
}
