using System.Text.Json;
using System.Text.Json.Serialization;

namespace AuctionPlatform.Mechanisms;

/// <summary>
/// One lower-case name for each value. The built-in converter also takes lists such as "sale, procurement".
/// </summary>
internal sealed class EnumJsonConverter : JsonConverterFactory
{
    public override bool CanConvert(Type typeToConvert) => typeToConvert.IsEnum;

    public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
        (JsonConverter)Activator.CreateInstance(typeof(Names<>).MakeGenericType(typeToConvert))!;

    private sealed class Names<T> : JsonConverter<T>
        where T : struct, Enum
    {
        private readonly T[] _values = Enum.GetValues<T>();
        private readonly string[] _names = Array.ConvertAll(
            Enum.GetNames<T>(),
            JsonNamingPolicy.KebabCaseLower.ConvertName
        );

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var index = reader.TokenType == JsonTokenType.String ? Array.IndexOf(_names, reader.GetString()) : -1;
            return index >= 0
                ? _values[index]
                : throw new UnexpectedValueException($"one of {string.Join(", ", _names)}");
        }

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(_names[Array.IndexOf(_values, value)]);
    }
}
