using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Positive weights, heaviest first, and the number of bundles to make of them. A good is known by its place.
/// </summary>
internal sealed class Instance<T>
    where T : struct, IBinaryInteger<T>
{
    private readonly T[] _weights;
    private readonly T[] _sums;
    private readonly int _first;

    /// <param name="weights">Heaviest first. Zeros at the end are left out.</param>
    /// <param name="bundles">At least 1.</param>
    public Instance(T[] weights, int bundles)
    {
        _weights = weights;
        _sums = new T[weights.Length + 1];
        var count = 0;
        for (; count < weights.Length && !T.IsZero(weights[count]); count++)
        {
            _sums[count + 1] = _sums[count] + weights[count];
        }

        Count = count;
        Bundles = bundles;
    }

    private Instance(Instance<T> whole, int dropped)
    {
        _weights = whole._weights;
        _sums = whole._sums;
        _first = whole._first + dropped;
        Count = whole.Count - dropped;
        Bundles = whole.Bundles - dropped;
    }

    public int Count { get; }

    public int Bundles { get; }

    public T Total => Heaviest(Count);

    public ReadOnlySpan<T> Weights => _weights.AsSpan(_first, Count);

    public T this[int good] => _weights[_first + good];

    /// <summary>The weight of so many of the heaviest goods.</summary>
    public T Heaviest(int count) => _sums[_first + count] - _sums[_first];

    /// <summary>What is left once so many of the heaviest goods each have a bundle to themselves.</summary>
    public Instance<T> Without(int heaviest) => heaviest == 0 ? this : new Instance<T>(this, heaviest);

    /// <summary>
    /// Sets aside each good that reaches the average of what is left. Such a good is alone in some best partition,
    /// for the maximin share and for Nash welfare alike, and the share of the rest is that of the whole.
    /// </summary>
    public Instance<T> Core()
    {
        var giants = 0;
        while (
            giants < Bundles - 1
            && this[giants] >= Whole.DivideUp(Total - Heaviest(giants), T.CreateTruncating(Bundles - giants))
        )
        {
            giants++;
        }

        return Without(giants);
    }
}
