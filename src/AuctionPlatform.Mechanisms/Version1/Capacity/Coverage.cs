namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>Rule 1 of <c>capacity</c>: which sets of bidders are enough to be the winners. Ranks count from 0.</summary>
internal sealed class Coverage
{
    private readonly Exact _total;
    private readonly int _fewestWinners;
    private readonly Exact[] _capacityOfBest;

    /// <param name="goods">The goods to cover.</param>
    /// <param name="maxWinners">How many win even if fewer would cover them.</param>
    /// <param name="capacities">By rank; null for no limit.</param>
    public Coverage(IReadOnlyList<Good> goods, int? maxWinners, Exact?[] capacities)
    {
        _total = goods.Aggregate(Exact.Zero, (sum, good) => sum + good.Weight);
        _fewestWinners = maxWinners ?? 1;
        Capacity = Array.ConvertAll(capacities, capacity => capacity < _total ? capacity.Value : _total);
        _capacityOfBest = new Exact[capacities.Length + 1];
        for (var rank = 0; rank < capacities.Length; rank++)
        {
            _capacityOfBest[rank + 1] = _capacityOfBest[rank] + Capacity[rank];
        }

        while (Winners < capacities.Length && !Suffices(Winners, _capacityOfBest[Winners]))
        {
            Winners++;
        }
    }

    /// <summary>By rank. Nobody can take more than all the goods, so their weight stands for no limit.</summary>
    public Exact[] Capacity { get; }

    public int Winners { get; }

    /// <summary>Whether so many of the best are enough, with one bidder who ranks below them.</summary>
    public bool SufficesWith(int best, int added) => Suffices(best + 1, _capacityOfBest[best] + Capacity[added]);

    /// <summary>Whether so many of the best are enough, without one of them.</summary>
    public bool SufficesWithout(int best, int removed) => Suffices(best - 1, _capacityOfBest[best] - Capacity[removed]);

    private bool Suffices(int bidders, Exact capacity) => bidders >= _fewestWinners && capacity >= _total;
}
