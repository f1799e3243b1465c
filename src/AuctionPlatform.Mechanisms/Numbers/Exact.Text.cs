using System.Globalization;
using System.Numerics;

namespace AuctionPlatform.Mechanisms;

public readonly partial struct Exact
{
    /// <summary>
    /// The digits that parsing allows on each side of the point. The longest number that we write, a sum of
    /// quality × amount × weight, has at most 51 before it and 60 after.
    /// </summary>
    internal const int MaxDigits = 100;

    private const int NarrowDigits = 18;

    /// <summary>Reads plain or exponent notation, such as <c>-12.5</c> or <c>1.25e3</c>, in any culture.</summary>
    /// <exception cref="FormatException">It is no number, or has over 100 digits on one side of the point.</exception>
    public static Exact Parse(string text) =>
        TryParse(text, out var value)
            ? value
            : throw new FormatException(
                $"{Quote.Text(text)} is not a decimal number of at most {MaxDigits} digits on each side of the point."
            );

    /// <summary>As <see cref="Parse"/>, but returns false for bad text.</summary>
    public static bool TryParse(string? text, out Exact value) => TryParse(text.AsSpan(), out value);

    /// <summary>As <see cref="Parse"/>, but returns false for bad text.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out Exact value)
    {
        value = default;
        var negative = TakeSign(ref text);
        long exponent = 0;
        var marker = text.IndexOfAny('e', 'E');
        if (marker >= 0 && !TryParseExponent(text[(marker + 1)..], out exponent))
        {
            return false;
        }

        text = marker < 0 ? text : text[..marker];
        var point = text.IndexOf('.');
        var whole = point < 0 ? text : text[..point];
        var fraction = point < 0 ? [] : text[(point + 1)..];
        if (
            whole.Length + fraction.Length == 0
            || !AreDigits(whole)
            || !AreDigits(fraction)
            || !TryJoin(whole, fraction.TrimEnd('0'), exponent, out value)
        )
        {
            return false;
        }

        value = negative ? -value : value;
        return true;
    }

    /// <summary>The canonical text: digits, perhaps a point, and no exponent or needless zero.</summary>
    public override string ToString() => ToFixed(Scale);

    /// <summary>The text with exactly so many decimal places, which must be at least <see cref="Scale"/>.</summary>
    internal string ToFixed(int places)
    {
        Span<char> buffer = stackalloc char[NarrowDigits + 1];
        scoped ReadOnlySpan<char> digits =
            IsNarrow && Math.Abs(_narrow).TryFormat(buffer, out var count, default, CultureInfo.InvariantCulture)
                ? buffer[..count]
                : BigInteger.Abs(Units).ToString(CultureInfo.InvariantCulture);
        var wholeDigits = Math.Max(digits.Length - Scale, 0);
        var point = (Sign < 0 ? 1 : 0) + Math.Max(wholeDigits, 1);
        var length = places == 0 ? point : point + 1 + places;
        var text = length <= 256 ? stackalloc char[length] : new char[length];
        text.Fill('0');
        text[0] = Sign < 0 ? '-' : '0';
        digits[..wholeDigits].CopyTo(text[(point - wholeDigits)..]);
        if (places > 0)
        {
            text[point] = '.';
            digits[wholeDigits..].CopyTo(text[(point + 1 + Scale - (digits.Length - wholeDigits))..]);
        }

        return new string(text);
    }

    private static bool AreDigits(ReadOnlySpan<char> text) => !text.ContainsAnyExceptInRange('0', '9');

    private static bool TakeSign(ref ReadOnlySpan<char> text)
    {
        var negative = text is ['-', ..];
        text = text is ['-' or '+', ..] ? text[1..] : text;
        return negative;
    }

    private static bool TryParseExponent(ReadOnlySpan<char> text, out long exponent)
    {
        var negative = TakeSign(ref text);
        exponent = 0;
        foreach (var digit in text)
        {
            // Capped far past anything that the longest text could bring back into range.
            exponent = Math.Min((exponent * 10) + (digit & 15), 1L << 40);
        }

        exponent = negative ? -exponent : exponent;
        return !text.IsEmpty && AreDigits(text);
    }

    private static bool TryJoin(ReadOnlySpan<char> whole, ReadOnlySpan<char> fraction, long exponent, out Exact value)
    {
        value = default;
        var head = fraction.IsEmpty ? whole.TrimEnd('0') : whole;
        var scale = fraction.Length - exponent - (whole.Length - head.Length);
        head = head.TrimStart('0');
        var tail = head.IsEmpty ? fraction.TrimStart('0') : fraction;
        var digits = head.Length + tail.Length;
        if (digits == 0 || scale > MaxDigits || digits - scale > MaxDigits)
        {
            return digits == 0;
        }

        var zeros = (int)Math.Max(-scale, 0);
        var places = (int)Math.Max(scale, 0);
        value =
            digits + zeros <= NarrowDigits
                ? FromUnits(Append(Append(0, head), tail) * PowersOfTen.Narrow[zeros], places)
                : FromUnits(
                    BigInteger.Parse(string.Concat(head, tail), CultureInfo.InvariantCulture) * PowersOfTen.Wide(zeros),
                    places
                );
        return true;
    }

    private static long Append(long units, ReadOnlySpan<char> digits)
    {
        foreach (var digit in digits)
        {
            units = (units * 10) + (digit - '0');
        }

        return units;
    }
}
