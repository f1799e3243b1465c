namespace AuctionPlatform.Mechanisms;

/// <summary>The goods split into one bundle for each winner, with no look at any amount.</summary>
/// <param name="Bundles">
/// Heaviest first. Under <c>nash-personal</c>, in ordinal order of their bidders' ids; under <c>capacity</c>, by rank.
/// </param>
/// <param name="Certificate">What is proven about them.</param>
/// <param name="Warnings">What a seller should know about them.</param>
public sealed record Partition(IReadOnlyList<Bundle> Bundles, Certificate Certificate, IReadOnlyList<string> Warnings)
{
    private static readonly Bundle Nothing = new([], Exact.Zero);

    /// <summary>Only in a preview: what a seller may want to change while it still can.</summary>
    public IReadOnlyList<string>? Notes { get; init; }

    /// <summary>The bundle of a rank, from 1. Past the last bundle it is empty: that bidder is no winner.</summary>
    public Bundle BundleOf(int rank) => rank <= Bundles.Count ? Bundles[rank - 1] : Nothing;

    /// <summary>The ids of the terms' goods that are in no bundle, in the terms' order.</summary>
    public IReadOnlyList<string> Unallocated(Terms terms)
    {
        if (Bundles.Sum(bundle => bundle.Goods.Count) == terms.Goods.Count)
        {
            return [];
        }

        var awarded = Bundles.SelectMany(bundle => bundle.Goods).ToHashSet();
        return [.. terms.Goods.Select(good => good.Id).Where(good => !awarded.Contains(good))];
    }
}

/// <summary>The goods that one bidder gets.</summary>
/// <param name="Goods">Their ids.</param>
/// <param name="Weight">Their total weight.</param>
/// <param name="Bidder">Under <c>nash-personal</c> and <c>capacity</c>, whom the bundle was computed for.</param>
public sealed record Bundle(IReadOnlyList<string> Goods, Exact Weight, string? Bidder = null);
