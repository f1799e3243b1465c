namespace AuctionPlatform.Web.OpenApi;

internal static class OpenApiRoutes
{
    private const string DocumentPath = "/openapi/v1.json";

    // Swagger UI draws its icons from data: URLs and styles elements in place. Nothing may come from another host, or
    // go to one.
    private const string ReferencePolicy =
        "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'";

    /// <summary>The document, and at <c>/docs</c> a reference from which each route can be tried.</summary>
    public static void MapApiDocument(this WebApplication app)
    {
        // The framework's own route would write the document anew for every caller, who needs no key.
        var document = new Lazy<Task<byte[]>>(() => ApiDocument.WriteAsync(app.Services));
        app.MapGet(DocumentPath, async () => Results.Bytes(await document.Value, "application/json; charset=utf-8"))
            .WithTags("Node")
            .Named("getOpenApi", "This document")
            .ForAnyone()
            .Writes(typeof(object), "application/json")
            .Answers("OpenAPI 3.1.", "OpenApi");
        app.UseWhen(context => context.Request.Path.StartsWithSegments("/docs"), UseReference);
    }

    private static void UseReference(IApplicationBuilder docs) =>
        docs.Use(
                (context, next) =>
                {
                    context.Response.Headers.ContentSecurityPolicy = ReferencePolicy;
                    return next(context);
                }
            )
            .UseSwaggerUI(reference =>
            {
                (reference.RoutePrefix, reference.DocumentTitle) = ("docs", "AuctionPlatform API");
                reference.SwaggerEndpoint($"..{DocumentPath}", "v1");
                reference.EnableDeepLinking();
            });
}
