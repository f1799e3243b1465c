using System.Security.Cryptography;
using AuctionPlatform.Embedded;
using AuctionPlatform.EventStore.Sealing;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Faults.Neighbours;

internal sealed record Route(string Method, string Pattern)
{
    public bool IsApi => Pattern.StartsWith("/v1/", StringComparison.Ordinal);

    public override string ToString() => $"{Method} {Pattern}";
}

internal static class Router
{
    /// <summary>Every route and page, asked of a node that runs in this process for a moment.</summary>
    public static async Task<List<Route>> ListAsync()
    {
        var folder = new DataFolder(DataFolder.NewTemporaryPath());
        try
        {
            await using var postgres = await EmbeddedPostgres.StartAsync(folder, CancellationToken.None);
            await using var node = await Web.Node.StartAsync(
                new()
                {
                    ConnectionString = postgres.ConnectionString,
                    MasterKey = MasterKey.Parse(Convert.ToBase64String(RandomNumberGenerator.GetBytes(32))),
                    OperatorKey = RandomNumberGenerator.GetHexString(32),
                    Urls = "http://127.0.0.1:0",
                    LogLevel = LogLevel.Error,
                }
            );
            var mapped =
                from endpoint in node
                    .Services.GetRequiredService<EndpointDataSource>()
                    .Endpoints.OfType<RouteEndpoint>()
                from method in endpoint.Metadata.GetRequiredMetadata<IHttpMethodMetadata>().HttpMethods
                select new Route(method, endpoint.RoutePattern.RawText!);

            // The reference's files are served by a middleware, and a path that is not there by none.
            return [.. mapped, new("GET", "/docs/swagger-ui-bundle.js"), new("GET", "/no-such-page")];
        }
        finally
        {
            Directory.Delete(folder.Path, recursive: true);
        }
    }
}
