using System.Text;
using AuctionPlatform.Domain.Webhooks;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace AuctionPlatform.Web.OpenApi;

/// <summary>The framework writes the OpenAPI document from the mapped routes. This adds what no route says.</summary>
internal static class ApiDocument
{
    public const string KeyScheme = "key";

    private const string Name = "v1";

    private const string Introduction =
        "Fair, truthful sealed-bid auctions. Decimals are strings, times are RFC 3339 with an offset, and an unknown "
        + "field is refused. An error is an RFC 9457 problem with a stable `code`. A reply may gain fields in a later "
        + "release.";

    public static void AddApiDocument(this IServiceCollection services) => services.AddOpenApi(Name, options =>
        {
            var schemas = new Schemas();
            options.AddOperationTransformer(new OperationDescriber(schemas));
            options.AddDocumentTransformer(
                (document, _, _) =>
                {
                    Complete(document, schemas);
                    return Task.CompletedTask;
                }
            );
        });

    public static async Task<byte[]> WriteAsync(IServiceProvider services)
    {
        var document = await services.GetRequiredKeyedService<IOpenApiDocumentProvider>(Name).GetOpenApiDocumentAsync();
        var json = await document.SerializeAsJsonAsync(OpenApiSpecVersion.OpenApi3_1);
        return Encoding.UTF8.GetBytes(json + "\n");
    }

    private static void Complete(OpenApiDocument document, Schemas schemas)
    {
        document.Info = new()
        {
            Title = nameof(AuctionPlatform),
            Version = "1",
            Description = Introduction,
        };
        document.Servers = [new() { Url = "/" }];
        document.Webhooks = new Dictionary<string, IOpenApiPathItem>
        {
            ["feedItem"] = new OpenApiPathItem
            {
                Operations = new() { [HttpMethod.Post] = DescribeDelivery(document, schemas) },
            },
        };
        document.AddComponent<IOpenApiSecurityScheme>(
            KeyScheme,
            new OpenApiSecurityScheme
            {
                Type = SecuritySchemeType.Http,
                Scheme = "bearer",
                Description = "An account's key.",
            }
        );
        document.Components!.Schemas = schemas.ToComponents();
    }

    private static OpenApiOperation DescribeDelivery(OpenApiDocument document, Schemas schemas)
    {
        return new()
        {
            Tags = new HashSet<OpenApiTagReference> { new("Feed", document) },
            OperationId = "receiveFeedItem",
            Summary = "What a webhook's URL is sent",
            Parameters =
            [
                Header("webhook-id", typeof(string), "The event's id."),
                Header("webhook-timestamp", typeof(long), "The time of this attempt, in Unix seconds."),
                Header(
                    "webhook-signature",
                    typeof(string),
                    "`v1,` and the base64 HMAC-SHA-256 of `id.timestamp.body`, as in Standard Webhooks."
                ),
            ],
            RequestBody = new OpenApiRequestBody
            {
                Required = true,
                Content = schemas.Content(WebhookEvent.MediaType, typeof(WebhookEvent)),
            },
            Responses = new()
            {
                ["2XX"] = new OpenApiResponse { Description = "Delivered." },
                ["410"] = new OpenApiResponse { Description = "Send nothing more." },
                ["default"] = new OpenApiResponse { Description = "Try again later." },
            },
        };

        OpenApiParameter Header(string name, Type type, string description) =>
            new()
            {
                Name = name,
                In = ParameterLocation.Header,
                Required = true,
                Description = description,
                Schema = schemas.Of(type),
            };
    }
}
