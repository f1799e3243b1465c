using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.WebUtilities;

namespace AuctionPlatform.Web.OpenApi;

/// <summary>Writes the OpenAPI document, joining the mapped routes with <see cref="Operations"/>.</summary>
internal sealed class ApiDocument
{
    private const string Introduction =
        "Fair, truthful sealed-bid auctions. Decimals are strings, times are RFC 3339 with an offset, and an unknown field is refused. "
        + "An error is an RFC 9457 problem with a stable `code`. A reply may gain fields in a later release.";

    private static readonly JsonSerializerOptions Indented = new(AuctionJson.Options)
    {
        WriteIndented = true,
        NewLine = "\n",
    };

    private readonly Schemas _schemas = new();
    private readonly SortedDictionary<string, JsonNode?> _problems = new(StringComparer.Ordinal);
    private readonly JsonNode _examples = ReadExamples();

    public static byte[] Write(EndpointDataSource routes) =>
        [.. JsonSerializer.SerializeToUtf8Bytes(new ApiDocument().Build(routes), Indented), (byte)'\n'];

    /// <summary>Each endpoint under a name such as "GET /v1/rounds/{id}".</summary>
    public static ILookup<string, RouteEndpoint> ByRoute(EndpointDataSource routes) =>
        routes
            .Endpoints.OfType<RouteEndpoint>()
            .ToLookup(route =>
                $"{string.Join(',', route.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET"])} {route.RoutePattern.RawText}"
            );

    private static JsonNode ReadExamples()
    {
        using var file = typeof(ApiDocument).Assembly.GetManifestResourceStream(typeof(ApiDocument), "examples.json")!;
        return JsonNode.Parse(file)!;
    }

    private static IEnumerable<string> ProblemsOf(Operation operation, RouteEndpoint route) =>
        [
            .. operation.Problems,
            .. operation.Request is null && operation.Parameters.Length == 0 ? [] : new[] { "bad_input" },
            .. operation.Request is null ? [] : new[] { "request_too_large" },
            .. operation.Request?.IsAssignableTo(typeof(Terms)) == true ? new[] { "past_limit" } : [],
            .. route.Metadata.GetMetadata<AlwaysAdmitted>() is null ? new[] { "overloaded" } : [],
            .. route.Metadata.GetMetadata<AllowedRoles>() is { } allowed ? ProblemsOfKeys(allowed.Roles) : [],
        ];

    private static IEnumerable<string> ProblemsOfKeys(Role[] roles) =>
        [
            "missing_key",
            "invalid_key",
            "suspended",
            "rate_limited",
            "unavailable",
            .. Enum.GetValues<Role>().Except(roles).Take(1).Select(_ => "wrong_role"),
        ];

    private JsonObject Build(EndpointDataSource routes)
    {
        var mapped = ByRoute(routes);
        var paths = new JsonObject();
        foreach (
            var (tag, operation) in Operations.ByTag.SelectMany(
                group => group.Operations,
                (group, operation) => (group.Tag, operation)
            )
        )
        {
            var words = operation.Route.Split(' ');
            (paths[words[1]] ??= new JsonObject())[words[0].ToLowerInvariant()] = Describe(
                tag,
                operation,
                mapped[operation.Route].Single()
            );
        }

        return new()
        {
            ["openapi"] = "3.1.0",
            ["info"] = new JsonObject
            {
                ["title"] = nameof(AuctionPlatform),
                ["version"] = "1",
                ["description"] = Introduction,
            },
            ["servers"] = new JsonArray(new JsonObject { ["url"] = "/" }),
            ["tags"] = new JsonArray([.. Operations.ByTag.Select(group => new JsonObject { ["name"] = group.Tag })]),
            ["paths"] = paths,
            ["webhooks"] = new JsonObject { ["feedItem"] = new JsonObject { ["post"] = DescribeDelivery() } },
            ["components"] = new JsonObject
            {
                ["securitySchemes"] = JsonNode.Parse(
                    """{"key": {"type": "http", "scheme": "bearer", "description": "An operator's, bidder's or auditor's key."}}"""
                ),
                ["responses"] = new JsonObject(_problems),
                ["schemas"] = _schemas.ToComponents(),
            },
        };
    }

    private JsonObject Describe(string tag, Operation operation, RouteEndpoint route)
    {
        var roles = route.Metadata.GetMetadata<AllowedRoles>()?.Roles.Select(Account.Noun).ToArray();
        var inPath = route.RoutePattern.Parameters.Select(part => new Parameter(
            part.Name,
            typeof(string),
            $"The {operation.Route.Split('/')[2].TrimEnd('s')}'s id.",
            "path"
        ));
        var described = new JsonObject
        {
            ["tags"] = new JsonArray(tag),
            ["operationId"] = operation.Id,
            ["summary"] = operation.Summary,
            ["description"] =
                $"{operation.Description} {(roles is null ? "It needs no key" : $"Roles: {string.Join(", ", roles)}")}.".TrimStart(),
            ["x-roles"] = new JsonArray([.. (roles ?? []).Select(role => JsonValue.Create(role))]),
            ["security"] = roles is null ? [] : new JsonArray(new JsonObject { ["key"] = new JsonArray() }),
            ["parameters"] = new JsonArray([
                .. inPath
                    .Concat(operation.Parameters)
                    .Select(parameter => Describe(parameter, required: parameter.In == "path")),
            ]),
        };
        if (operation.Request is { } request)
        {
            var isRequired = AuctionJson.Options.GetTypeInfo(request).Properties.Any(field => field.IsRequired);
            described["requestBody"] = new JsonObject
            {
                ["required"] = isRequired,
                ["content"] = Content("application/json", request, inRequest: true),
            };
        }

        var replies = operation.Replies.Select(reply => (reply.Status, Body: Describe(reply)));
        var problems = ProblemsOf(operation, route)
            .GroupBy(
                code => ErrorCodes.Named(code).Status,
                (status, codes) => (Status: status, Body: Share(status, [.. codes]))
            );
        described["responses"] = new JsonObject(
            replies
                .Concat(problems)
                .OrderBy(response => response.Status)
                .Select(response =>
                    KeyValuePair.Create(
                        response.Status.ToString(CultureInfo.InvariantCulture),
                        (JsonNode?)response.Body
                    )
                )
        );
        return described;
    }

    private JsonObject Describe(Parameter parameter, bool required) =>
        new()
        {
            ["name"] = parameter.Name,
            ["in"] = parameter.In,
            ["required"] = required,
            ["description"] = parameter.Description,
            ["schema"] = _schemas.Of(parameter.Type),
        };

    private JsonObject Describe(Reply reply) =>
        reply.Body is null
            ? new() { ["description"] = reply.Description }
            : new()
            {
                ["description"] = reply.Description,
                ["content"] = Content(
                    reply.MediaType,
                    reply.Body,
                    example: _examples[reply.Example ?? Schemas.NameOf(reply.Body)]
                ),
            };

    // Most operations have the same problems, so each set of codes is written once.
    private JsonObject Share(int status, string[] codes)
    {
        var name = string.Join('.', codes);
        _problems[name] = Describe(status, codes);
        return new() { ["$ref"] = $"#/components/responses/{name}" };
    }

    private JsonObject Describe(int status, string[] codes)
    {
        var example = new Problem(
            "about:blank",
            ReasonPhrases.GetReasonPhrase(status),
            status,
            ErrorCodes.Named(codes[0]).Meaning,
            codes[0]
        );
        var response = new JsonObject
        {
            ["description"] = string.Join('\n', codes.Select(code => $"- `{code}`: {ErrorCodes.Named(code).Meaning}")),
            ["content"] = Content(
                "application/problem+json",
                typeof(Problem),
                example: JsonSerializer.SerializeToNode(example, AuctionJson.Options)
            ),
        };
        if (status is 429 or 503)
        {
            response["headers"] = new JsonObject
            {
                ["Retry-After"] = new JsonObject
                {
                    ["description"] = "Seconds to wait.",
                    ["schema"] = _schemas.Of(typeof(int)),
                },
            };
        }

        return response;
    }

    private JsonObject DescribeDelivery()
    {
        Parameter[] headers =
        [
            new("webhook-id", typeof(string), "The event's id.", "header"),
            new("webhook-timestamp", typeof(long), "The time of this attempt, in Unix seconds.", "header"),
            new(
                "webhook-signature",
                typeof(string),
                "`v1,` and the base64 HMAC-SHA-256 of `id.timestamp.body`, as in Standard Webhooks.",
                "header"
            ),
        ];
        return new()
        {
            ["tags"] = new JsonArray("Feed"),
            ["operationId"] = "receiveFeedItem",
            ["summary"] = "What a webhook's URL is sent",
            ["parameters"] = new JsonArray([.. headers.Select(header => Describe(header, required: true))]),
            ["requestBody"] = new JsonObject
            {
                ["required"] = true,
                ["content"] = Content(WebhookEvent.MediaType, typeof(WebhookEvent)),
            },
            ["responses"] = JsonNode.Parse(
                """
                {"2XX": {"description": "Delivered."}, "410": {"description": "Send nothing more."}, "default": {"description": "Try again later."}}
                """
            ),
        };
    }

    private JsonObject Content(string mediaType, Type body, bool inRequest = false, JsonNode? example = null) =>
        new()
        {
            [mediaType] = new JsonObject
            {
                ["schema"] = _schemas.Of(body, inRequest),
                ["example"] = (example ?? _examples[Schemas.NameOf(body)])?.DeepClone(),
            },
        };
}
