using System.Globalization;
using System.Text.Json;
using AuctionPlatform.Domain.Proofs;
using Microsoft.AspNetCore.WebUtilities;

namespace AuctionPlatform.Web.WebConsole.Frame;

internal static class Links
{
    /// <summary>A path with those of the parameters that have a value.</summary>
    public static string With(string path, params (string Name, object? Value)[] parameters) =>
        QueryHelpers.AddQueryString(
            path,
            parameters
                .Select(one => KeyValuePair.Create(one.Name, Convert.ToString(one.Value, CultureInfo.InvariantCulture)))
                .Where(one => one.Value is { Length: > 0 })
        );

    /// <summary>A link that holds a receipt which the node gives only once.</summary>
    public static string ToFile(Receipt receipt) =>
        "data:application/json;base64,"
        + Convert.ToBase64String(JsonSerializer.SerializeToUtf8Bytes(receipt, AuctionJson.Options));
}
