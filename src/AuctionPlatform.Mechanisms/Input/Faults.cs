using System.Buffers;
using System.Globalization;
using System.Text;

namespace AuctionPlatform.Mechanisms;

/// <summary>
/// What is wrong with one value, as the end of a sentence, or null. A sound value costs no allocation.
/// </summary>
internal static class Faults
{
    private const long Ceiling = 1_000_000_000_000_000;

    public static string? OfNumber(Exact value) =>
        value.IsNarrow && (ulong)value.NarrowUnits < Ceiling && value.Scale <= Limits.DecimalPlaces
            ? null
            : OfUnusualNumber(value);

    public static string? OfName(string? name) => string.IsNullOrEmpty(name) ? "is empty" : OfText(name);

    public static string? OfText(string text, int limit = Limits.TextCharacters)
    {
        var usual = text.Length <= limit && !text.AsSpan().ContainsAnyExceptInRange('\u0001', '\uD7FF');
        return usual ? null : OfUnusualText(text, limit);
    }

    private static string? OfUnusualNumber(Exact value)
    {
        if (value.Sign < 0)
        {
            return $"is {value}, but must not be negative";
        }

        if (value >= Ceiling)
        {
            return $"is {value}, but must be below the limit of 10^{Limits.IntegerDigits}";
        }

        if (value.Scale > Limits.DecimalPlaces)
        {
            return $"is {value}, past the limit of {Limits.DecimalPlaces} decimal places";
        }

        var hasTooManyDigits = !value.IsNarrow && value.Units >= PowersOfTen.Wide(Limits.SignificantDigits);
        return hasTooManyDigits ? $"is {value}, past the limit of {Limits.SignificantDigits} significant digits" : null;
    }

    private static string? OfUnusualText(ReadOnlySpan<char> text, int limit)
    {
        for (var characters = 1; !text.IsEmpty; characters++)
        {
            if (characters > limit)
            {
                return string.Create(
                    CultureInfo.InvariantCulture,
                    $"is longer than the limit of {limit:N0} characters"
                );
            }

            if (Rune.DecodeFromUtf16(text, out var rune, out var length) != OperationStatus.Done)
            {
                return "holds a lone surrogate, which is not text";
            }

            if (rune.Value == 0)
            {
                return "holds the character U+0000, which is not allowed";
            }

            text = text[length..];
        }

        return null;
    }
}
