using System.Globalization;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.ReadModels;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Primitives;

namespace AuctionPlatform.Web.Http;

/// <summary>Reads query parameters and headers. A bad one throws <see cref="InvalidAuctionException"/> with its name. An empty parameter is absent.</summary>
internal static class Parameters
{
    private const int DefaultPageItems = 100;

    public static string? Text(this HttpRequest request, string name) =>
        One(request.Query[name], $"The parameter '{name}'");

    /// <summary>The header's standard puts the key in quotes, and most callers do not.</summary>
    public static string? IdempotencyKey(this HttpRequest request) =>
        One(request.Headers["Idempotency-Key"], "The header Idempotency-Key") is var key && key is ['"', _, .., '"']
            ? key[1..^1]
            : key;

    public static long? Number(this HttpRequest request, string name, long least = 0) =>
        Number(request.Text(name), $"The parameter '{name}'", least);

    public static long? Number(string? text, string what, long least = 0) =>
        text is null ? null
        : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= least
            ? number
        : throw new InvalidAuctionException($"{what} must be a whole number from {least}, and '{text}' is not.");

    /// <summary>A larger <c>limit</c> than a page holds is no fault: the page ends early and says where the next starts.</summary>
    public static int Limit(this HttpRequest request) =>
        (int)Math.Min(request.Number("limit", least: 1) ?? DefaultPageItems, Limits.PageItems);

    public static Paging Paging(this HttpRequest request) =>
        new(request.Number("after"), request.Limit(), request.Choice<Order>("order") == Order.Newest);

    public static T? Choice<T>(this HttpRequest request, string name)
        where T : struct, Enum
    {
        if (request.Text(name) is not { } text)
        {
            return null;
        }

        var words = Array.ConvertAll(Enum.GetNames<T>(), word => word.ToLowerInvariant());
        return words.Contains(text)
            ? Enum.Parse<T>(text, ignoreCase: true)
            : throw new InvalidAuctionException(
                $"The parameter '{name}' must be one of {string.Join(", ", words)}, and '{text}' is not."
            );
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

    private enum Order
    {
        Oldest,
        Newest,
    }
}
