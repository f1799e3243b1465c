namespace AuctionPlatform.Mechanisms;

/// <summary>The goods split into bundles, with no look at any bid.</summary>
/// <param name="Bundles">Heaviest first. Under <c>nash-personal</c>, in ordinal order of their bidders' ids.</param>
/// <param name="Certificate">What is proven about them.</param>
/// <param name="Warnings">What a seller should know about them.</param>
public sealed record Partition(IReadOnlyList<Bundle> Bundles, Certificate Certificate, IReadOnlyList<string> Warnings);

/// <summary>The goods that one bidder gets.</summary>
/// <param name="Goods">Their ids.</param>
/// <param name="Weight">Their total weight.</param>
/// <param name="Bidder">Under <c>nash-personal</c>, whom the bundle was computed for.</param>
public sealed record Bundle(IReadOnlyList<string> Goods, Exact Weight, string? Bidder = null);
