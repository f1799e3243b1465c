using System.Text.Json.Nodes;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Contract;

/// <summary>Holds the served document to those that the releases served, which are never rewritten.</summary>
public sealed class ReleasedApiTests(Platform platform)
{
    [Theory]
    [InlineData("1.0.0")]
    [InlineData("1.1.0")]
    [InlineData("1.2.0")]
    public async Task The_document_keeps_every_operation_field_and_status_of_a_release(string release)
    {
        var node = await platform.SharedNodeAsync();
        var served = (await node.SendAsync("GET", "/openapi/v1.json", key: null)).Json;
        var released = Snapshot.Read($"tests/AuctionPlatform.Server.Tests/Contract/openapi-{release}.json");
        var promised = FactsOf(JsonNode.Parse(released)!).ToList();

        Assert.Contains("post /v1/rounds/{id}/bids placeBid 422 `misses_reserve`", promised);
        Assert.Contains("Receipt.checkpoint is string", promised);
        Assert.Empty(promised.Except(FactsOf(served)));
    }

    private static IEnumerable<string> FactsOf(JsonNode document)
    {
        var operations =
            from path in document["paths"]!.AsObject().Concat(document["webhooks"]!.AsObject())
            from verb in path.Value!.AsObject()
            from fact in FactsOfOperation(verb.Value!, document)
            select $"{verb.Key} {path.Key} {verb.Value!["operationId"]} {fact}";
        var schemas =
            from schema in document["components"]!["schemas"]!.AsObject()
            from fact in FactsOfSchema(schema.Key, schema.Value!)
            select fact;
        return operations.Concat(schemas);
    }

    private static IEnumerable<string> FactsOfOperation(JsonNode operation, JsonNode document)
    {
        yield return $"tagged {operation["tags"]![0]}";
        foreach (var role in operation["x-roles"]?.AsArray() ?? [])
        {
            yield return $"for {role}";
        }

        foreach (var parameter in operation["parameters"]?.AsArray() ?? [])
        {
            var need = (bool?)parameter!["required"] == true ? "needs" : "takes";
            yield return $"{need} {parameter["name"]} in {parameter["in"]} as {TypeOf(parameter["schema"]!)}";
        }

        foreach (var body in BodiesOf(operation["requestBody"]))
        {
            yield return $"reads {body}";
        }

        foreach (var (status, listed) in operation["responses"]!.AsObject())
        {
            var shared = ((string?)listed!["$ref"])?.Split('/')[^1];
            var response = shared is null ? listed : document["components"]!["responses"]![shared]!;
            var codes = shared?.Split('.').Select(code => $"`{code}`") ?? [];
            foreach (var fact in BodiesOf(response).Concat(codes).Append("is answered"))
            {
                yield return $"{status} {fact}";
            }
        }
    }

    private static IEnumerable<string> BodiesOf(JsonNode? message) =>
        message?["content"]?.AsObject().Select(body => $"{body.Key} {TypeOf(body.Value!["schema"]!)}") ?? [];

    private static IEnumerable<string> FactsOfSchema(string name, JsonNode schema)
    {
        foreach (var value in schema["enum"]?.AsArray() ?? [])
        {
            yield return $"{name} may be {value}";
        }

        foreach (var (field, type) in schema["properties"]?.AsObject() ?? [])
        {
            yield return $"{name}.{field} is {TypeOf(type!)}";
        }
    }

    private static string TypeOf(JsonNode schema)
    {
        if (schema["oneOf"] is JsonArray choices)
        {
            return string.Join(" or ", choices.Select(choice => TypeOf(choice!)).Order());
        }

        if (schema["type"] is JsonArray types)
        {
            return string.Join(" or ", types.Select(type => (string)type!).Order());
        }

        return schema["items"] is { } item ? $"list of {TypeOf(item)}" : $"{schema["$ref"] ?? schema["type"]}";
    }
}
