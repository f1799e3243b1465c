using System.Collections.Frozen;
using System.Security.Cryptography;

namespace AuctionPlatform.Web.WebConsole.Frame;

/// <summary>
/// The style sheet, scripts and icon. They are embedded, so the console needs no file beside the program.
/// </summary>
internal static class EmbeddedFiles
{
    private static readonly FrozenDictionary<string, Asset> ByName = new[]
    {
        Load("console.css", "text/css"),
        Load("typed-number.js", "text/javascript"),
        Load("bytes.js", "text/javascript"),
        Load("console.js", "text/javascript"),
        Load("envelope.js", "text/javascript"),
        Load("sealed-bid.js", "text/javascript"),
        Load("signed-log.js", "text/javascript"),
        Load("stake.js", "text/javascript"),
        Load("trustee.js", "text/javascript"),
        Load("trustee-key.js", "text/javascript"),
        Load("icon.svg", "image/svg+xml"),
    }.ToFrozenDictionary(asset => asset.Name);

    public static string Url(string name) => $"/assets/{name}?v={ByName[name].Version}";

    public static IResult Serve(string name, HttpContext context)
    {
        if (!ByName.TryGetValue(name, out var asset))
        {
            return Results.NotFound();
        }

        // During an upgrade, a page of one release may ask a node of another.
        context.Response.Headers.CacheControl =
            context.Request.Query["v"] == asset.Version ? "public, max-age=31536000, immutable" : "no-cache";
        context.Response.Headers.XContentTypeOptions = "nosniff";
        return Results.Bytes(asset.Bytes, $"{asset.MediaType}; charset=utf-8");
    }

    private static Asset Load(string name, string mediaType)
    {
        using var resource = typeof(EmbeddedFiles).Assembly.GetManifestResourceStream($"console/{name}")!;
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);
        return new(name, mediaType, bytes, Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 6));
    }

    private sealed record Asset(string Name, string MediaType, byte[] Bytes, string Version);
}
