using System.Globalization;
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
}
