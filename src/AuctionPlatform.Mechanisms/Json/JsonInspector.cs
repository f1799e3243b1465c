using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace AuctionPlatform.Mechanisms;

/// <summary>
/// Walks a document beside its record's contract: names the first fault, or copies it without its optional nulls.
/// </summary>
internal sealed class JsonInspector(Utf8JsonWriter output)
{
    public static ReadOnlySpan<byte> Clean(ReadOnlySpan<byte> utf8, Type type)
    {
        using var document = Parse(utf8);
        var cleaned = new ArrayBufferWriter<byte>(utf8.Length);
        using (var writer = new Utf8JsonWriter(cleaned))
        {
            new JsonInspector(writer).Copy(document.RootElement, type, Place.Root);
        }

        return cleaned.WrittenSpan;
    }

    private static JsonDocument Parse(ReadOnlySpan<byte> utf8)
    {
        if (utf8.Trim(" \t\r\n"u8).IsEmpty)
        {
            throw new InvalidAuctionException("The JSON is empty.");
        }

        try
        {
            return JsonDocument.Parse(utf8.ToArray());
        }
        catch (JsonException fault)
        {
            throw new InvalidAuctionException(JsonSyntax.Explain(utf8, fault), fault);
        }
    }

    private void Copy(JsonElement value, Type type, Place place)
    {
        var contract = AuctionJson.Options.GetTypeInfo(Nullable.GetUnderlyingType(type) ?? type);
        switch (contract.Kind, value.ValueKind)
        {
            case (JsonTypeInfoKind.Object, JsonValueKind.Object):
                CopyRecord(value, contract, place);
                break;
            case (JsonTypeInfoKind.Dictionary, JsonValueKind.Object):
                CopyMap(value, contract.ElementType!, place);
                break;
            case (JsonTypeInfoKind.Enumerable, JsonValueKind.Array):
                CopyList(value, contract.ElementType!, place);
                break;
            case (JsonTypeInfoKind.None, _):
                CheckLeaf(value, contract, place);
                output.WriteRawValue(JsonMarshal.GetRawUtf8Value(value), skipInputValidation: true);
                break;
            default:
                throw Mismatch(value, contract.Kind == JsonTypeInfoKind.Enumerable ? "a list" : "an object", place);
        }
    }

    private void CopyList(JsonElement list, Type itemType, Place place)
    {
        output.WriteStartArray();
        var index = 0;
        foreach (var item in list.EnumerateArray())
        {
            Copy(item, itemType, new Place(place, null, index++));
        }

        output.WriteEndArray();
    }

    private void CopyMap(JsonElement map, Type itemType, Place place)
    {
        output.WriteStartObject();
        foreach (var (name, item) in Fields(map, place))
        {
            output.WritePropertyName(name);
            Copy(item, itemType, new Place(place, name));
        }

        output.WriteEndObject();
    }

    private void CopyRecord(JsonElement record, JsonTypeInfo contract, Place place)
    {
        var fields = Fields(record, place);
        output.WriteStartObject();
        contract = contract.PolymorphismOptions is { } kinds ? CopyDiscriminator(fields, kinds, place) : contract;
        foreach (var (name, value) in fields)
        {
            var property = contract.Properties.FirstOrDefault(known => known.Name == name)
                ?? throw Unknown(name, contract, place);
            if (value.ValueKind != JsonValueKind.Null || (property.IsRequired && !property.IsSetNullable))
            {
                output.WritePropertyName(name);
                Copy(value, property.PropertyType, new Place(place, name));
            }
            else if (property.IsRequired)
            {
                output.WriteNull(name);
            }
        }

        var missing = contract.Properties.FirstOrDefault(known => known.IsRequired && !fields.ContainsKey(known.Name));
        if (missing is not null)
        {
            throw Missing(missing.Name, place);
        }

        output.WriteEndObject();
    }

    private JsonTypeInfo CopyDiscriminator(
        OrderedDictionary<string, JsonElement> fields,
        JsonPolymorphismOptions kinds,
        Place place
    )
    {
        var name = kinds.TypeDiscriminatorPropertyName;
        if (!fields.Remove(name, out var tag))
        {
            throw Missing(name, place);
        }

        CheckSurrogates(tag, new Place(place, name));
        var type = kinds.DerivedTypes.FirstOrDefault(kind => $"{kind.TypeDiscriminator}" == tag.ToString()).DerivedType
            ?? throw Mismatch(
                tag,
                $"one of {string.Join(", ", kinds.DerivedTypes.Select(kind => kind.TypeDiscriminator))}",
                new Place(place, name)
            );
        output.WritePropertyName(name);
        tag.WriteTo(output);
        return AuctionJson.Options.GetTypeInfo(type);
    }

    private static OrderedDictionary<string, JsonElement> Fields(JsonElement record, Place place)
    {
        var fields = new OrderedDictionary<string, JsonElement>();
        foreach (var field in record.EnumerateObject())
        {
            var name = Decode(() => field.Name, place);
            if (!fields.TryAdd(name, field.Value))
            {
                throw new InvalidAuctionException($"The field {new Place(place, name)} appears twice.");
            }
        }

        return fields;
    }

    private static void CheckLeaf(JsonElement value, JsonTypeInfo contract, Place place)
    {
        CheckSurrogates(value, place);
        try
        {
            _ = value.Deserialize(contract) ?? throw Mismatch(value, Describe(contract.Type), place);
        }
        catch (JsonException fault)
        {
            throw Mismatch(
                value,
                fault is UnexpectedValueException ours ? ours.Expected : Describe(contract.Type),
                place
            );
        }
    }

    private static void CheckSurrogates(JsonElement value, Place place)
    {
        IEnumerable<JsonElement> inner = value.ValueKind switch
        {
            JsonValueKind.Array => value.EnumerateArray(),
            JsonValueKind.Object => Fields(value, place).Values,
            _ => [],
        };
        foreach (var item in inner)
        {
            CheckSurrogates(item, place);
        }

        if (value.ValueKind == JsonValueKind.String)
        {
            Decode(value.ToString, place);
        }
    }

    private static string Decode(Func<string> read, Place place)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException fault)
        {
            throw new InvalidAuctionException($"{place.Subject} holds a lone surrogate, which is not text.", fault);
        }
    }

    private static string Describe(Type type) =>
        Type.GetTypeCode(type) switch
        {
            _ when type == typeof(byte[]) || type == typeof(ReadOnlyMemory<byte>) => "base64 text",
            _ when type == typeof(Uri) => "an address",
            _ when type == typeof(DateOnly) => "a date such as 2030-03-04",
            TypeCode.String => "text in quotes",
            TypeCode.Boolean => "true or false",
            >= TypeCode.SByte and <= TypeCode.UInt64 => "a whole number of ordinary size, without quotes",
            >= TypeCode.Single and <= TypeCode.Decimal => "a number without quotes",
            _ => "a value of the documented form",
        };

    private static InvalidAuctionException Mismatch(JsonElement value, string expected, Place place)
    {
        var found = value.ValueKind switch
        {
            JsonValueKind.Object => "an object",
            JsonValueKind.Array => "a list",
            _ => Quote.Excerpt(value.GetRawText()),
        };
        return new InvalidAuctionException($"{place.Subject} must be {expected}, but is {found}.");
    }

    private static InvalidAuctionException Missing(string name, Place place) =>
        new($"The required field {new Place(place, name)} is missing.");

    private static InvalidAuctionException Unknown(string name, JsonTypeInfo contract, Place place)
    {
        var settable = contract.Properties.Where(field =>
            field.Set is not null || field.AssociatedParameter is not null
        );
        var known = string.Join(", ", settable.Select(field => field.Name));
        var advice = known.Length == 0 ? "no field belongs there" : $"the known ones are {known}";
        return new($"The field {new Place(place, name)} is unknown; {advice}.");
    }

    /// <summary>A JSON path, spelled out only when a message needs it.</summary>
    private sealed record Place(Place? Parent, string? Name, int Index = 0)
    {
        public static Place Root { get; } = new(null, null);

        public string Subject => Parent is null ? "The JSON" : $"The field {this}";

        public override string ToString()
        {
            if (Parent is null)
            {
                return "$";
            }

            if (Name is null)
            {
                return $"{Parent}[{Index}]";
            }

            var isPlain = Name.Length > 0 && Name.All(char.IsLetterOrDigit);
            return isPlain ? $"{Parent}.{Quote.Excerpt(Name)}" : $"{Parent}[{Quote.Text(Name)}]";
        }
    }
}
