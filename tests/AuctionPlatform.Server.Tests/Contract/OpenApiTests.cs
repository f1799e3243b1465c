extern alias Schemas;

using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using AuctionPlatform.Web.Access;
using AuctionPlatform.Web.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Schemas::Json.Schema;

namespace AuctionPlatform.Server.Tests.Contract;

public sealed partial class OpenApiTests(Platform platform) : IAsyncLifetime
{
    private TestNode _node = null!;
    private RawReply _served = null!;
    private JsonNode _document = null!;
    private Route[] _routes = null!;

    public async ValueTask InitializeAsync()
    {
        _node = await platform.SharedNodeAsync();
        _served = await _node.SendAsync("GET", "/openapi/v1.json", key: null);
        _document = _served.Json;
        _routes =
        [
            .. _node
                .Node.Services.GetRequiredService<EndpointDataSource>()
                .Endpoints.OfType<RouteEndpoint>()
                .Where(endpoint => ApiPath().IsMatch(endpoint.RoutePattern.RawText!))
                .Select(endpoint => new Route(endpoint.RoutePattern.RawText!, endpoint.Metadata)),
        ];
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Fact]
    public void The_served_document_is_the_one_that_is_checked_in() =>
        Snapshot.Matches("docs/openapi.json", _served.Text);

    [Fact]
    public void Every_route_is_named_says_who_may_call_it_and_has_a_typed_reply() => Assert.All(_routes, route =>
        {
            Assert.True(route.Id is not null, $"{route} needs .Named(…).");
            Assert.True(route.All<ITagsMetadata>().Count > 0, $"{route} needs .WithTags(…).");
            Assert.True(
                route.All<AllowedRoles>().Count + route.All<NeedsNoKey>().Count == 1,
                $"{route} needs either .For(…) or .ForAnyone()."
            );
            Assert.True(route.All<ReplyShape>().Count > 0, $"{route} must return Ok<T> or its like.");
            Assert.Equal(route.Id, (string?)Find(route)["operationId"]);
        });

    [Fact]
    public void Every_file_of_routes_is_mapped()
    {
        var sources = Directory.GetFiles(
            Path.Combine(Repository.Root, "src/AuctionPlatform.Web"),
            "*Routes.cs",
            SearchOption.AllDirectories
        );
        var declared = sources
            .SelectMany(file => OperationId().Matches(File.ReadAllText(file)))
            .Select(id => id.Groups[1].Value)
            .ToList();

        Assert.Contains("placeBid", declared);
        Assert.Empty(declared.Except(_routes.Select(route => route.Id)));
    }

    [Fact]
    public void The_manual_gives_every_route() =>
        Assert.All(_routes, route =>
            Assert.True(
                Snapshot.Read("docs/reference/api.md").Contains($"`{route}`", StringComparison.Ordinal),
                $"docs/reference/api.md lacks `{route}`."
            )
        );

    [Fact]
    public void The_manual_gives_every_error_code_under_its_status()
    {
        var lines = Snapshot.Read("docs/reference/api.md").Split('\n');

        Assert.All(Domain.ErrorCodes.All, code =>
            Assert.Contains(lines, line =>
                line.Split('|') is ["", var statuses, var codes, ..]
                && statuses.Contains($"{code.Status}", StringComparison.Ordinal)
                && codes.Contains($"`{code.Name}`", StringComparison.Ordinal)
            )
        );
    }

    [Fact]
    public void Every_example_fits_its_schema_and_is_read_by_the_strict_reader()
    {
        foreach (var operation in _routes)
        {
            if (operation.All<RequestShape>() is [var request])
            {
                CheckExample(Find(operation)["requestBody"]!, request.Body);
            }

            foreach (
                var (status, response) in Find(operation)["responses"]!
                    .AsObject()
                    .Where(response => response.Key != "204")
            )
            {
                CheckExample(
                    Resolve(response!),
                    operation.All<ReplyShape>().FirstOrDefault(reply => $"{reply.Status}" == status)?.Body
                        ?? typeof(Client.Problem)
                );
            }
        }

        CheckExample(_document["webhooks"]!["feedItem"]!["post"]!["requestBody"]!, typeof(WebhookEvent));
    }

    [Fact]
    public async Task The_example_requests_run_a_round_whose_replies_fit_their_schemas()
    {
        await using var node = await platform.StartNodeAsync();
        var bidder = (string)(await CallAsync(node, "createBidder", 201)).Json["key"]!;
        await CallAsync(node, "createRound", 201);
        await CallAsync(node, "createRound", 200);
        await CallAsync(node, "getOutcome", 409);
        await CallAsync(node, "placeBid", 403);
        await CallAsync(node, "placeBid", 201, bidder);
        await CallAsync(node, "withdrawBid", 200, bidder);
        await CallAsync(node, "getMyBid", 404, bidder);
        await CallAsync(node, "placeBid", 201, bidder);
        string[] rest =
        [
            "previewRound",
            "closeRound",
            "getRound",
            "listRounds",
            "listEntries",
            "getAuditBundle",
            "replayRound",
            "solve",
            "getStatement",
            "listBidders",
            "listAuditors",
            "listWebhooks",
            "getLiveness",
            "getReadiness",
        ];
        foreach (var id in rest)
        {
            await CallAsync(node, id, 200);
        }

        await CallAsync(node, "getOutcome", 200, bidder);
        await CallAsync(node, "cancelRound", 409);
    }

    [Fact]
    public async Task The_reference_is_served_with_its_own_files()
    {
        var page = await _node.SendAsync("GET", "/docs/index.html", key: null);
        var files = Link().Matches(page.Text).Select(link => link.Groups[1].Value).ToList();

        Assert.Contains(files, file => file.Contains("swagger-ui-bundle.js", StringComparison.Ordinal));
        Assert.DoesNotContain(files, file => file.Contains("//", StringComparison.Ordinal));
        await Assert.AllAsync(files, async file =>
            Assert.Equal(200, (await _node.SendAsync("GET", $"/docs/{file}", key: null)).Status)
        );
    }

    [GeneratedRegex("^/(v1/|health/|metrics|openapi/)")]
    private static partial Regex ApiPath();

    [GeneratedRegex(@"\.Named\(\s*""(\w+)""")]
    private static partial Regex OperationId();

    [GeneratedRegex("(?:src|href)=\"([^\"]+)\"")]
    private static partial Regex Link();

    [GeneratedRegex("#/components/schemas/([^\"]+)")]
    private static partial Regex SchemaReference();

    private JsonNode Find(Route route) => _document["paths"]![route.Path]![route.Method.ToLowerInvariant()]!;

    private JsonNode Resolve(JsonNode response) =>
        (string?)response["$ref"] is { } shared
            ? _document["components"]!["responses"]![shared.Split('/')[^1]]!
            : response;

    private async Task<RawReply> CallAsync(TestNode node, string id, int status, string key = TestNode.OperatorKey)
    {
        var operation = _routes.Single(operation => operation.Id == id);
        var route = operation
            .ToString()
            .Replace("rounds/{id}", "rounds/spring", StringComparison.Ordinal)
            .Replace("{id}", "acme", StringComparison.Ordinal)
            .Split(' ');
        var reply = await node.SendAsync(
            route[0],
            route[1],
            key,
            Find(operation)["requestBody"]?["content"]!["application/json"]!["example"]!.ToJsonString()
        );

        Assert.True(reply.Status == status, $"{id} gave {reply.Text}");
        var response = Resolve(Find(operation)["responses"]![$"{status}"]!);
        Check(reply.Json, response["content"]![reply.MediaType!]!["schema"]!);
        Assert.Contains(
            status < 400 ? "" : $"`{reply.Json["code"]}`",
            (string)response["description"]!,
            StringComparison.Ordinal
        );
        return reply;
    }

    private void CheckExample(JsonNode body, Type type)
    {
        var content = Assert.Single(body["content"]!.AsObject()).Value!;
        Assert.True(content["example"] is not null, $"No examples.json has one for {type}.");
        Check(content["example"], content["schema"]!);
        Assert.NotNull(
            JsonSerializer.Deserialize(
                Encoding.UTF8.GetBytes(content["example"]!.ToJsonString()),
                type,
                AuctionJson.Options
            )
        );
    }

    // Each record is closed for the check, so that a field which the document leaves out fails it.
    private void AddClosedDefinitions(JsonNode schema, JsonObject definitions)
    {
        var names = SchemaReference().Matches(schema.ToJsonString()).Select(reference => reference.Groups[1].Value);
        foreach (var name in names.Where(name => !definitions.ContainsKey(name)))
        {
            var definition = _document["components"]!["schemas"]![name]!.DeepClone();
            if (definition["properties"] is not null)
            {
                definition["additionalProperties"] = false;
            }

            definitions[name] = definition;
            AddClosedDefinitions(definition, definitions);
        }
    }

    private void Check(JsonNode? value, JsonNode schema)
    {
        JsonObject definitions = [];
        AddClosedDefinitions(schema, definitions);
        var whole = new JsonObject { ["allOf"] = new JsonArray(schema.DeepClone()), ["$defs"] = definitions };

        var results = JsonSchema
            .FromText(whole.ToJsonString().Replace("#/components/schemas/", "#/$defs/", StringComparison.Ordinal))
            .Evaluate(value, new() { OutputFormat = OutputFormat.List, RequireFormatValidation = true });
        Assert.True(
            results.IsValid,
            $"{value} does not fit {schema}: {string.Join("; ", results.Details.Where(part => part.HasErrors).Select(part => part.InstanceLocation))}"
        );
    }

    private sealed record Route(string Path, EndpointMetadataCollection Metadata)
    {
        public string Method => Metadata.GetRequiredMetadata<IHttpMethodMetadata>().HttpMethods.Single();

        public string? Id => Metadata.GetMetadata<IEndpointNameMetadata>()?.EndpointName;

        public IReadOnlyList<T> All<T>()
            where T : class => Metadata.GetOrderedMetadata<T>();

        public override string ToString() => $"{Method} {Path}";
    }
}
