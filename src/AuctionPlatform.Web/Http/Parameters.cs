using System.Globalization;
using System.Text.Json;
using Microsoft.Extensions.Primitives;

namespace AuctionPlatform.Web.Http;

/// <summary>
/// Reads query parameters and headers. A bad one throws <see cref="InvalidAuctionException"/> with its name. An empty
/// one is absent.
/// </summary>
internal static class Parameters
{
    public static string? Text(this HttpRequest request, string name) =>
        request.QueryString.HasValue ? One(request.Query[name], InQuery(name)) : null;

    public static string? Header(this HttpRequest request, string name) => One(request.Headers[name], InHeader(name));

    public static long? Number(this HttpRequest request, string name, long least = 0) =>
        request.Text(name) is { } text ? Number(text, InQuery(name), least) : null;

    public static T? Choice<T>(this HttpRequest request, string name)
        where T : struct, Enum => request.Text(name) is { } text ? (T)Choice(typeof(T), text, InQuery(name)) : null;

    public static string InQuery(string name) => $"The parameter '{name}'";

    public static string InHeader(string name) => $"The header {name}";

    public static long Number(string text, string what, long least = 0)
    {
        if (long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= least)
        {
            return number;
        }

        throw new InvalidAuctionException($"{what} must be a whole number from {least}, and '{text}' is not.");
    }

    /// <summary>A text, whole number, truth value, time or member of an enum, as the type asks.</summary>
    public static object Parse(Type type, string text, string what, long least) =>
        type switch
        {
            _ when type == typeof(string) => text,
            _ when type == typeof(long) => Number(text, what, least),
            _ when type == typeof(bool) => Flag(text, what),
            _ when type == typeof(DateTimeOffset) => Time(text, what),
            { IsEnum: true } => Choice(type, text, what),
            _ => throw new NotSupportedException($"A parameter cannot be a {type}."),
        };

    private static bool Flag(string text, string what) =>
        text switch
        {
            "true" => true,
            "false" => false,
            _ => throw new InvalidAuctionException($"{what} must be true or false, and '{text}' is not."),
        };

    private static DateTimeOffset Time(string text, string what)
    {
        try
        {
            // An offset's plus sign arrives as a space unless the caller escaped it.
            var json = JsonSerializer.Serialize(text.Replace(' ', '+'), AuctionJson.Options);
            return JsonSerializer.Deserialize<DateTimeOffset>(json, AuctionJson.Options).ToUniversalTime();
        }
        catch (Exception fault) when (fault is JsonException or InvalidAuctionException)
        {
            throw new InvalidAuctionException(
                $"{what} must be a time with an offset, such as 2027-01-31T09:00:00Z, and '{text}' is not."
            );
        }
    }

    private static object Choice(Type choices, string text, string what)
    {
        var words = Array.ConvertAll(Enum.GetNames(choices), word => word.ToLowerInvariant());
        if (!words.Contains(text))
        {
            throw new InvalidAuctionException(
                $"{what} must be one of {string.Join(", ", words)}, and '{text}' is not."
            );
        }

        return Enum.Parse(choices, text, ignoreCase: true);
    }

    private static string? One(StringValues values, string what)
    {
        if (values.Count > 1)
        {
            throw new InvalidAuctionException($"{what} is given more than once.");
        }

        var text = (string?)values;
        Validation.CheckText(text ?? "", what);
        return string.IsNullOrEmpty(text) ? null : text;
    }
}
