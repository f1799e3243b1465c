using AuctionPlatform.Mechanisms.Version1;

namespace AuctionPlatform.Mechanisms;

/// <summary>All that a partitioner may see. It holds no bid.</summary>
/// <param name="Goods">The goods, already checked.</param>
/// <param name="Bidders">How many bundles to make.</param>
/// <param name="Epsilon">How far from the best the partition may be.</param>
/// <param name="Effort">Whether the step limit holds.</param>
/// <param name="Profiles">
/// Under <c>nash-personal</c>, the bidders' public weights, in ordinal order of their ids.
/// </param>
/// <param name="Cancel">Aborts the work, and has no other effect.</param>
internal sealed record PartitionRequest(
    IReadOnlyList<Good> Goods,
    int Bidders,
    Exact Epsilon,
    Effort Effort,
    IReadOnlyList<Profile> Profiles,
    CancellationToken Cancel
)
{
    /// <summary>The most that a bundle may weigh.</summary>
    public Exact? MaxWeight { get; init; }

    /// <summary>Only <c>capacity</c> reads it. For the others it is already part of <see cref="Bidders"/>.</summary>
    public int? MaxWinners { get; init; }
}

internal sealed record Profile(string Bidder, IReadOnlyDictionary<string, Exact> Weights);

internal sealed record MechanismVersion(string Mechanism, int Version, Func<PartitionRequest, Partition> Partition);

/// <summary>
/// Every released partitioner. Auditors compute old rounds again, so a row and the code behind it never change
/// their results: an improvement is a new row, with code in a new folder beside <c>Version1</c>.
/// </summary>
internal static class MechanismVersions
{
    private static readonly MechanismVersion[] All =
    [
        new("round-robin", 1, request => WeightLimit.Partition(Method.RoundRobin, request)),
        new("ef1", 1, request => WeightLimit.Partition(Method.Ef1, request)),
        new("efx", 1, request => WeightLimit.Partition(Method.Efx, request)),
        new("mms", 1, request => WeightLimit.Partition(Method.Mms, request)),
        new("maximin", 1, request => WeightLimit.Partition(Method.Maximin, request)),
        new("nash", 1, request => WeightLimit.Partition(Method.Nash, request)),
        new(Auctioneer.PersonalMechanism, 1, PersonalWeights.Partition),
        new(Auctioneer.CapacityMechanism, 1, CapacityRules.PartitionAmongUnnamed),
        new(Auctioneer.PositionsMechanism, 1, Positions.Partition),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(known => known.Mechanism).Distinct()];

    public static MechanismVersion? Find(string mechanism, int version) =>
        Array.Find(All, known => known.Mechanism == mechanism && known.Version == version);

    public static MechanismVersion Get(string mechanism, int version) =>
        Find(mechanism, version)
        ?? throw new InvalidAuctionException(
            $"Version {(Exact)version} of the mechanism {Quote.Text(mechanism)} is unknown; "
                + $"the newest here is {Current(mechanism).Version}."
        );

    public static MechanismVersion Current(string mechanism) =>
        Array.FindLast(All, known => known.Mechanism == mechanism)
        ?? throw new InvalidAuctionException(WhyNot(mechanism));

    private static string WhyNot(string mechanism)
    {
        var choices = $"choose one of {string.Join(", ", Names)}.";
        if (mechanism == Auctioneer.PersonalEf1Mechanism)
        {
            return $"The mechanism {mechanism} reads the bids and is not truthful, "
                + $"so only solve and compare take it. Here, {choices}";
        }

        return $"The mechanism {Quote.Text(mechanism)} is unknown; {choices} "
            + $"Solve and compare also take {Auctioneer.PersonalEf1Mechanism}.";
    }
}
