using System.Numerics;
using System.Text.Json.Serialization;

namespace AuctionPlatform.Mechanisms;

/// <summary>A signed decimal of any size. Nothing rounds it, and equal values are alike in every way.</summary>
[JsonConverter(typeof(ExactJsonConverter))]
public readonly partial struct Exact : IEquatable<Exact>, IComparable<Exact>
{
    // The value is Units / 10^Scale with the least Scale. Units that fit 64 bits cost no allocation:
    // all such values of one scale share a Form.
    private readonly long _narrow;
    private readonly Form? _form;

    private Exact(long narrow, Form? form) => (_narrow, _form) = (narrow, form);

    /// <summary>The number 0.</summary>
    public static Exact Zero => default;

    /// <summary>The number 1.</summary>
    public static Exact One => 1;

    /// <summary>-1, 0 or 1.</summary>
    public int Sign => IsNarrow ? Math.Sign(_narrow) : Units.Sign;

    /// <summary>The digits after the point.</summary>
    internal int Scale => _form?.Scale ?? 0;

    internal bool IsNarrow => _form is not WideForm;

    /// <summary>The digits without the point, when <see cref="IsNarrow"/>.</summary>
    internal long NarrowUnits => _narrow;

    /// <summary>The digits without the point.</summary>
    internal BigInteger Units => _form is WideForm wide ? wide.Units : _narrow;

    /// <summary>Converts exactly.</summary>
    public static implicit operator Exact(int value) => new(value, null);

    /// <summary>Converts exactly.</summary>
    public static implicit operator Exact(long value) => FromUnits(value, 0);

    /// <summary>Converts exactly.</summary>
    public static implicit operator Exact(decimal value)
    {
        Span<int> bits = stackalloc int[4];
        decimal.GetBits(value, bits);
        var units = new Int128((uint)bits[2], ((ulong)(uint)bits[1] << 32) | (uint)bits[0]);
        return FromUnits(value < 0 ? -units : units, value.Scale);
    }

    /// <summary>The exact sum.</summary>
    public static Exact operator +(Exact left, Exact right)
    {
        var scale = Math.Max(left.Scale, right.Scale);
        return left.TryUnitsAt(scale, out var a) && right.TryUnitsAt(scale, out var b)
            ? FromUnits(a + b, scale)
            : FromUnits(left.UnitsAt(scale) + right.UnitsAt(scale), scale);
    }

    /// <summary>The exact difference.</summary>
    public static Exact operator -(Exact left, Exact right) => left + (-right);

    /// <summary>The same size with the other sign.</summary>
    public static Exact operator -(Exact value) =>
        value.IsNarrow ? new Exact(-value._narrow, value._form) : FromUnits(-value.Units, value.Scale);

    /// <summary>The exact product.</summary>
    public static Exact operator *(Exact left, Exact right) =>
        left.IsNarrow && right.IsNarrow
            ? FromUnits(Math.BigMul(left._narrow, right._narrow), left.Scale + right.Scale)
            : FromUnits(left.Units * right.Units, left.Scale + right.Scale);

    /// <summary>Compares by value.</summary>
    public static bool operator ==(Exact left, Exact right) => left.Equals(right);

    /// <summary>Compares by value.</summary>
    public static bool operator !=(Exact left, Exact right) => !left.Equals(right);

    /// <summary>Compares by value.</summary>
    public static bool operator <(Exact left, Exact right) => left.CompareTo(right) < 0;

    /// <summary>Compares by value.</summary>
    public static bool operator <=(Exact left, Exact right) => left.CompareTo(right) <= 0;

    /// <summary>Compares by value.</summary>
    public static bool operator >(Exact left, Exact right) => left.CompareTo(right) > 0;

    /// <summary>Compares by value.</summary>
    public static bool operator >=(Exact left, Exact right) => left.CompareTo(right) >= 0;

    /// <inheritdoc/>
    public int CompareTo(Exact other)
    {
        if (IsNarrow && ReferenceEquals(_form, other._form))
        {
            return _narrow.CompareTo(other._narrow);
        }

        var scale = Math.Max(Scale, other.Scale);
        return TryUnitsAt(scale, out var a) && other.TryUnitsAt(scale, out var b)
            ? a.CompareTo(b)
            : UnitsAt(scale).CompareTo(other.UnitsAt(scale));
    }

    /// <inheritdoc/>
    public bool Equals(Exact other) =>
        Scale == other.Scale && (IsNarrow && other.IsNarrow ? _narrow == other._narrow : Units == other.Units);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Exact other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => IsNarrow ? HashCode.Combine(_narrow, Scale) : HashCode.Combine(Units, Scale);

    internal static Exact FromUnits(long units, int scale)
    {
        while (scale > 0 && units % 10 == 0)
        {
            units /= 10;
            scale--;
        }

        // The least long has no negative, so it counts as wide.
        return units == long.MinValue ? new Exact(0, new WideForm(units, scale)) : new Exact(units, Form.Of(scale));
    }

    internal static Exact FromUnits(Int128 units, int scale) =>
        units == (long)units ? FromUnits((long)units, scale) : FromUnits((BigInteger)units, scale);

    internal static Exact FromUnits(BigInteger units, int scale)
    {
        while (scale > 0 && units.IsEven && (units % 10).IsZero)
        {
            units /= 10;
            scale--;
        }

        return units >= long.MinValue && units <= long.MaxValue
            ? FromUnits((long)units, scale)
            : new Exact(0, new WideForm(units, scale));
    }

    /// <summary>The value times 10^<paramref name="scale"/>, which must be at least <see cref="Scale"/>.</summary>
    internal BigInteger UnitsAt(int scale) => scale == Scale ? Units : Units * PowersOfTen.Wide(scale - Scale);

    /// <summary>As <see cref="UnitsAt"/>, where that needs no allocation. The result is below 2^123 in size.</summary>
    internal bool TryUnitsAt(int scale, out Int128 units)
    {
        var shift = scale - Scale;
        var fits = IsNarrow && shift < PowersOfTen.Narrow.Length;
        units = fits ? Math.BigMul(_narrow, PowersOfTen.Narrow[shift]) : default;
        return fits;
    }

    /// <summary>The nearest value at or below this one with at most so many decimal places.</summary>
    internal Exact Floor(int places)
    {
        var dropped = Scale - places;
        if (dropped <= 0)
        {
            return this;
        }

        // The last digit is never 0, so a negative value always loses something.
        var borrow = Sign < 0 ? 1 : 0;
        return IsNarrow && dropped < PowersOfTen.Narrow.Length
            ? FromUnits((_narrow / PowersOfTen.Narrow[dropped]) - borrow, places)
            : FromUnits((Units / PowersOfTen.Wide(dropped)) - borrow, places);
    }

    /// <summary>The nearest value at or above this one with at most so many decimal places.</summary>
    internal Exact Ceiling(int places) => -(-this).Floor(places);

    private class Form(int scale)
    {
        private static readonly Form?[] Shared =
        [
            null,
            .. Enumerable.Range(1, MaxDigits).Select(scale => new Form(scale)),
        ];

        public int Scale { get; } = scale;

        public static Form? Of(int scale) => scale < Shared.Length ? Shared[scale] : new Form(scale);
    }

    private sealed class WideForm(BigInteger units, int scale) : Form(scale)
    {
        public BigInteger Units { get; } = units;
    }
}
