namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>A bundle that remembers the order in which its goods were taken, which is heaviest first.</summary>
/// <param name="Goods">Their places in the auction.</param>
/// <param name="Weight">Their total weight.</param>
internal sealed record Pile(ArraySegment<int> Goods, Exact Weight)
{
    /// <summary>Below any good's place if the pile is empty.</summary>
    public int FirstTaken => Goods.Count == 0 ? -1 : Goods[0];

    public Exact WithoutHeaviest(Exact[] weights) => Goods.Count == 0 ? Exact.Zero : Weight - weights[Goods[0]];

    /// <summary>What is left once it has given back goods, the last taken first, until it is within a limit.</summary>
    public Pile TrimmedTo(Exact limit, Exact[] weights)
    {
        var kept = Goods.Count;
        var weight = Weight;
        while (weight > limit)
        {
            kept--;
            weight -= weights[Goods[kept]];
        }

        return new Pile(Goods[..kept], weight);
    }
}
