using System.Collections;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.OpenApi;

namespace AuctionPlatform.Web.OpenApi;

/// <summary>
/// JSON Schemas of our records, from the serializer's own view of them. The framework's exporter sees nothing through
/// our converters of decimals, times and enums, and would mark as nullable the fields that we leave out.
/// </summary>
internal sealed class Schemas
{
    private static readonly Dictionary<Type, (JsonSchemaType Type, string? Format)> Simple = new()
    {
        [typeof(string)] = (JsonSchemaType.String, null),
        [typeof(bool)] = (JsonSchemaType.Boolean, null),
        [typeof(int)] = (JsonSchemaType.Integer, "int32"),
        [typeof(long)] = (JsonSchemaType.Integer, "int64"),
        [typeof(double)] = (JsonSchemaType.Number, "double"),
        [typeof(DateTimeOffset)] = (JsonSchemaType.String, "date-time"),
        [typeof(DateOnly)] = (JsonSchemaType.String, "date"),
        [typeof(byte[])] = (JsonSchemaType.String, "byte"),
        [typeof(object)] = (JsonSchemaType.Object, null),
    };

    private readonly Dictionary<string, Type> _named = [];
    private readonly SortedDictionary<string, IOpenApiSchema> _components = new(StringComparer.Ordinal);
    private readonly XmlDocs _docs = new();

    public static string NameOf(Type type)
    {
        if (type == typeof(Exact))
        {
            return "Decimal";
        }

        if (type.IsArray)
        {
            return NameOf(type.GetElementType()!) + "List";
        }

        return type.IsGenericType ? NameOf(type.GenericTypeArguments[0]) + type.Name.Split('`')[0] : type.Name;
    }

    public Dictionary<string, IOpenApiSchema> ToComponents() => new(_components);

    /// <summary>A body's schema, with this example or else the one that is named as the schema is.</summary>
    public Dictionary<string, OpenApiMediaType> Content(
        string mediaType,
        Type body,
        bool inRequest = false,
        JsonNode? example = null
    ) =>
        new()
        {
            [mediaType] = new() { Schema = Of(body, inRequest), Example = example ?? Examples.Named(NameOf(body)) },
        };

    /// <summary>
    /// In a request a field is required if the reader demands it; in a reply, if it is always written.
    /// </summary>
    public IOpenApiSchema Of(Type type, bool inRequest = false)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (Simple.TryGetValue(type, out var simple))
        {
            return new OpenApiSchema { Type = simple.Type, Format = simple.Format };
        }

        return AuctionJson.Options.GetTypeInfo(type) switch
        {
            _ when type == typeof(Exact) => Component(type, DecimalText),
            _ when type.IsEnum => Component(type, () => OneOfTexts(Enum.GetValues(type))),
            { Kind: JsonTypeInfoKind.Enumerable, ElementType: { } item } => new OpenApiSchema
            {
                Type = JsonSchemaType.Array,
                Items = Of(item, inRequest),
            },
            { Kind: JsonTypeInfoKind.Dictionary, ElementType: { } item } => new OpenApiSchema
            {
                Type = JsonSchemaType.Object,
                AdditionalProperties = Of(item, inRequest),
            },
            { Kind: JsonTypeInfoKind.Object } record => Component(type, () => Record(record, inRequest)),
            _ => throw new NotSupportedException($"{type} has no schema."),
        };
    }

    private static JsonNode Json(object value) => JsonSerializer.SerializeToNode(value, AuctionJson.Options)!;

    private static OpenApiSchema OneOfTexts(IEnumerable values) =>
        new() { Type = JsonSchemaType.String, Enum = [.. values.Cast<object>().Select(Json)] };

    private static OpenApiSchema DecimalText() =>
        new()
        {
            Type = JsonSchemaType.String,
            Description =
                "An exact decimal, as text. A request may give a JSON number instead, and that is read exactly too.",
            Pattern = @"^-?[0-9]+(\.[0-9]+)?$",
            Examples = ["12.5"],
        };

    private static OpenApiSchema OrNull(IOpenApiSchema schema)
    {
        if (schema is not OpenApiSchema inline)
        {
            return new() { OneOf = [schema, new OpenApiSchema { Type = JsonSchemaType.Null }] };
        }

        inline.Type |= JsonSchemaType.Null;
        return inline;
    }

    private static JsonIgnoreCondition? IgnoreCondition(JsonPropertyInfo field) =>
        Member(field).GetCustomAttribute<JsonIgnoreAttribute>()?.Condition;

    private static MemberInfo Member(JsonPropertyInfo field) => (MemberInfo)field.AttributeProvider!;

    private static bool IsAlwaysWritten(JsonPropertyInfo field) =>
        IgnoreCondition(field) is { } condition ? condition == JsonIgnoreCondition.Never : !field.IsGetNullable;

    private OpenApiSchemaReference Component(Type type, Func<OpenApiSchema> build)
    {
        var name = NameOf(type);
        if (_named.TryAdd(name, type))
        {
            var schema = build();
            schema.Description ??= _docs.Of(type);
            _components[name] = schema;
        }

        if (_named[name] != type)
        {
            throw new InvalidOperationException($"{type} and {_named[name]} would both be the schema '{name}'.");
        }

        return new(name);
    }

    private OpenApiSchema Record(JsonTypeInfo record, bool inRequest)
    {
        var fields = record.Properties.Where(field => IgnoreCondition(field) != JsonIgnoreCondition.Always).ToList();
        var required = fields.Where(field => inRequest ? field.IsRequired : IsAlwaysWritten(field));
        var defaults = inRequest ? record.CreateObject?.Invoke() : null;
        return new()
        {
            Type = JsonSchemaType.Object,
            Properties = fields.ToDictionary(field => field.Name, field => Field(field, inRequest, defaults)),
            Required = required.Select(field => field.Name).ToHashSet(),
        };
    }

    private IOpenApiSchema Field(JsonPropertyInfo field, bool inRequest, object? defaults)
    {
        var isNumberAsText = field.NumberHandling?.HasFlag(JsonNumberHandling.WriteAsString) == true;
        var schema = Of(isNumberAsText ? typeof(string) : field.PropertyType, inRequest);
        if (inRequest && field.Name == "mechanism" && field.PropertyType == typeof(string))
        {
            schema = OneOfTexts(Auctioneer.Mechanisms);
        }

        if (field.IsGetNullable && IsAlwaysWritten(field))
        {
            schema = OrNull(schema);
        }

        // In words, because some generators take the keyword "default" to mean that a field is always there.
        var fallback = defaults is not null && field.Get!(defaults) is { } value ? $" Default: `{Json(value)}`." : null;
        if ((_docs.Of(Member(field)) + fallback).Trim() is { Length: > 0 } description)
        {
            schema.Description = description;
        }

        return schema;
    }
}
