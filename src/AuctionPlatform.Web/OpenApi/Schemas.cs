using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Web.OpenApi;

/// <summary>
/// JSON Schemas of our records, from the serializer's own view of them. The framework's exporter sees nothing through our converters
/// of decimals, times and enums, and would mark as nullable the fields that we leave out.
/// </summary>
internal sealed class Schemas
{
    private readonly SortedDictionary<string, JsonNode?> _components = new(StringComparer.Ordinal);
    private readonly XmlDocs _docs = new();

    public static string NameOf(Type type) =>
        type == typeof(Exact) ? "Decimal"
        : type.IsGenericType ? NameOf(type.GenericTypeArguments[0]) + type.Name.Split('`')[0]
        : type.Name;

    public JsonObject ToComponents() => new(_components);

    /// <summary>In a request a field is required if the reader demands it; in a reply, if it is always written.</summary>
    public JsonObject Of(Type type, bool inRequest = false) =>
        (type, AuctionJson.Options.GetTypeInfo(type)) switch
        {
            _ when Nullable.GetUnderlyingType(type) is { } value => Of(value, inRequest),
            _ when type == typeof(string) => Simple("string"),
            _ when type == typeof(bool) => Simple("boolean"),
            _ when type == typeof(int) => Simple("integer", "int32"),
            _ when type == typeof(long) => Simple("integer", "int64"),
            _ when type == typeof(double) => Simple("number", "double"),
            _ when type == typeof(DateTimeOffset) => Simple("string", "date-time"),
            _ when type == typeof(object) => Simple("object"),
            _ when type == typeof(Exact) => Component(type, DecimalText),
            ({ IsEnum: true }, _) => Component(type, () =>
                new() { ["type"] = "string", ["enum"] = Json(Enum.GetValues(type)) }
            ),
            (_, { Kind: JsonTypeInfoKind.Enumerable, ElementType: { } item }) => new()
            {
                ["type"] = "array",
                ["items"] = Of(item, inRequest),
            },
            (_, { Kind: JsonTypeInfoKind.Dictionary, ElementType: { } item }) => new()
            {
                ["type"] = "object",
                ["additionalProperties"] = Of(item, inRequest),
            },
            (_, { Kind: JsonTypeInfoKind.Object } record) => Component(type, () => Record(record, inRequest)),
            _ => throw new NotSupportedException($"{type} has no schema."),
        };

    private static JsonObject Simple(string type) => new() { ["type"] = type };

    private static JsonObject Simple(string type, string format) => new() { ["type"] = type, ["format"] = format };

    private static JsonNode? Json(object? value) => JsonSerializer.SerializeToNode(value, AuctionJson.Options);

    private static JsonObject DecimalText() =>
        new()
        {
            ["type"] = "string",
            ["description"] =
                "An exact decimal, as text. A request may give a JSON number instead, and that is read exactly too.",
            ["pattern"] = @"^-?[0-9]+(\.[0-9]+)?$",
            ["examples"] = new JsonArray("12.5"),
        };

    private static JsonIgnoreCondition? IgnoreCondition(JsonPropertyInfo field) =>
        Member(field).GetCustomAttribute<JsonIgnoreAttribute>()?.Condition;

    private static MemberInfo Member(JsonPropertyInfo field) => (MemberInfo)field.AttributeProvider!;

    private static bool IsAlwaysWritten(JsonPropertyInfo field) =>
        IgnoreCondition(field) is { } condition ? condition == JsonIgnoreCondition.Never : !field.IsGetNullable;

    private JsonObject Component(Type type, Func<JsonObject> build)
    {
        var name = NameOf(type);
        if (_components.TryAdd(name, null))
        {
            var schema = build();
            if (!schema.ContainsKey("description") && _docs.Of(type) is { } description)
            {
                schema.Insert(1, "description", description);
            }

            _components[name] = schema;
        }

        return new() { ["$ref"] = $"#/components/schemas/{name}" };
    }

    private JsonObject Record(JsonTypeInfo record, bool inRequest)
    {
        var fields = record.Properties.Where(field => IgnoreCondition(field) != JsonIgnoreCondition.Always).ToList();
        var defaults = inRequest ? record.CreateObject?.Invoke() : null;
        var schema = new JsonObject
        {
            ["type"] = "object",
            ["properties"] = new JsonObject(
                fields.Select(field => KeyValuePair.Create(field.Name, (JsonNode?)Field(field, inRequest, defaults)))
            ),
        };
        if (
            fields
                .Where(field => inRequest ? field.IsRequired : IsAlwaysWritten(field))
                .Select(field => field.Name)
                .ToArray()
            is [_, ..] required
        )
        {
            schema["required"] = Json(required);
        }

        return schema;
    }

    private JsonObject Field(JsonPropertyInfo field, bool inRequest, object? defaults)
    {
        var schema =
            field.NumberHandling?.HasFlag(JsonNumberHandling.WriteAsString) == true
                ? Simple("string")
                : Of(field.PropertyType, inRequest);
        if (inRequest && field.Name == "mechanism")
        {
            schema["enum"] = Json(Auctioneer.Mechanisms);
        }

        if (field.IsGetNullable && IsAlwaysWritten(field))
        {
            schema = schema["type"] is { } type
                ? new() { ["type"] = new JsonArray(type.DeepClone(), "null") }
                : new() { ["oneOf"] = new JsonArray(schema, Simple("null")) };
        }

        // In words, because some generators take the keyword "default" to mean that a field is always there.
        var fallback = defaults is not null && field.Get!(defaults) is { } value ? $" Default: `{Json(value)}`." : null;
        if ((_docs.Of(Member(field)) + fallback).Trim() is { Length: > 0 } description)
        {
            schema["description"] = description;
        }

        return schema;
    }
}
