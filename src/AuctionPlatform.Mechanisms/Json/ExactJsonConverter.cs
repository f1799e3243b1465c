using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace AuctionPlatform.Mechanisms;

/// <summary>
/// Reads an <see cref="Exact"/> from a string or a number, never through a double, and writes a string.
/// </summary>
public sealed class ExactJsonConverter : JsonConverter<Exact>
{
    private const int StackCharacters = 64;

    /// <inheritdoc/>
    public override Exact Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType is JsonTokenType.String or JsonTokenType.Number)
        {
            var raw = reader.HasValueSequence ? reader.ValueSequence.ToArray() : reader.ValueSpan;
            var buffer = raw.Length <= StackCharacters ? stackalloc char[StackCharacters] : new char[raw.Length];
            var length = reader.ValueIsEscaped ? reader.CopyString(buffer) : Encoding.UTF8.GetChars(raw, buffer);
            if (Exact.TryParse(buffer[..length], out var value))
            {
                return value;
            }
        }

        throw new UnexpectedValueException(
            $"a decimal number such as 12.5, of at most {Exact.MaxDigits} digits on each side of the point"
        );
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, Exact value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString());
}
