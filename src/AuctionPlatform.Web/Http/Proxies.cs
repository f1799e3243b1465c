using Microsoft.AspNetCore.HttpOverrides;

namespace AuctionPlatform.Web.Http;

/// <summary>What a node does because a proxy may stand before it.</summary>
internal static class Proxies
{
    /// <summary>
    /// Believes the <c>X-Forwarded-</c> headers of these networks alone. Not even loopback is trusted unasked, as a
    /// proxy that sets no such header passes on the caller's own.
    /// </summary>
    public static void TrustProxies(this IApplicationBuilder app, IReadOnlyList<System.Net.IPNetwork> networks)
    {
        if (networks.Count == 0)
        {
            return;
        }

        var options = new ForwardedHeadersOptions
        {
            ForwardedHeaders =
                ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedProto | ForwardedHeaders.XForwardedHost,
            ForwardLimit = null,
        };
        options.KnownProxies.Clear();
        options.KnownIPNetworks.Clear();
        foreach (var network in networks)
        {
            options.KnownIPNetworks.Add(network);
        }

        app.UseForwardedHeaders(options);
    }

    /// <summary>Asks nginx to pass each part of a reply on as it comes.</summary>
    public static void SendUnbuffered(this HttpResponse response) => response.Headers["X-Accel-Buffering"] = "no";

    /// <summary>
    /// Where the browser believes that it is, for what is shown to that browser alone. A proxy may rewrite the host,
    /// but leaves what the browser says of its own page. A form from another site fails on its token.
    /// </summary>
    public static Uri? SiteOfBrowser(this HttpRequest request)
    {
        var headers = request.Headers;
        var origin = HttpMethods.IsPost(request.Method) ? SiteOf(headers.Origin) : null;
        var referrer = headers["Sec-Fetch-Site"] == "same-origin" ? SiteOf(headers.Referer) : null;

        // Anyone can send this header, and so misleads only itself.
        var scheme = headers["X-Forwarded-Proto"] == "https" ? "https" : request.Scheme;
        return origin ?? referrer ?? SiteOf($"{scheme}://{request.Host}");
    }

    private static Uri? SiteOf(string? url) =>
        Uri.TryCreate(url, UriKind.Absolute, out var parsed) && parsed.Scheme is "http" or "https"
            ? new(parsed.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped))
            : null;
}
