namespace AuctionPlatform.Mechanisms;

/// <summary>Everything about an auction that is public before anyone bids.</summary>
public record Terms
{
    private readonly int? _decimals;

    /// <summary>The name of the partitioner.</summary>
    public string Mechanism { get; init; } = "ef1";

    /// <summary>How far <c>mms</c>, <c>maximin</c> and <c>nash</c> may fall short of the best, in (0, 0.5).</summary>
    public Exact Epsilon { get; init; } = 0.05m;

    /// <summary>Whether bidders pay or are paid.</summary>
    public Direction Direction { get; init; }

    /// <summary>
    /// The lowest amount that stands in a sale (none means 0), or the required ceiling in procurement.
    /// </summary>
    public Exact? Reserve { get; init; }

    /// <summary>
    /// The most bidders who share the goods. Lower ranks get nothing and pay 0. None means all. Under <c>capacity</c>
    /// none means 1, and more win if the goods need them.
    /// </summary>
    public int? MaxWinners { get; init; }

    /// <summary>The most that a bundle may weigh. Goods that do not fit are unallocated.</summary>
    public Exact? MaxWeight { get; init; }

    /// <summary>A label for the unit of money.</summary>
    public string? Currency { get; init; }

    /// <summary>What one unit of weight is, such as <c>click</c> or <c>hour</c>.</summary>
    public string? Unit { get; init; }

    /// <summary>The decimal places of a charge. Unless they are given, they are those of the currency.</summary>
    public int Decimals
    {
        get => _decimals ?? CurrencyLabel.Decimals(Currency);
        init => _decimals = value;
    }

    /// <summary>The goods to split.</summary>
    public required IReadOnlyList<Good> Goods { get; init; }

    /// <summary>
    /// Into how many bundles the goods are split when so many bids stand. Under <c>capacity</c> it is the most that
    /// there can be, and <see cref="Capacities.Winners"/> tells how many there are.
    /// </summary>
    public int BundlesFor(int standingBids)
    {
        var winners = Math.Min(standingBids, MaxWinners ?? standingBids);
        return Mechanism switch
        {
            Auctioneer.CapacityMechanism => standingBids,
            Auctioneer.PositionsMechanism => Math.Min(winners, Goods.Count),
            _ => winners,
        };
    }
}

/// <summary>Which way the money goes.</summary>
public enum Direction
{
    /// <summary>Bidders pay, and the highest score ranks first.</summary>
    Sale,

    /// <summary>Bidders are paid, and the lowest cost ranks first.</summary>
    Procurement,
}

/// <summary>An indivisible thing with a public weight.</summary>
/// <param name="Id">Free text, unique in its auction.</param>
/// <param name="Weight">Its size: clicks, hours, megabytes.</param>
public sealed record Good(string Id, Exact Weight);
