namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Rule 3 of <c>capacity</c>: the piles that reach the level are dealt again among their holders, in order of rank.
/// Each takes the heaviest that it can hold. That always leaves every later holder one that it can hold: whoever
/// needed this pile can take the lighter one that the chooser would otherwise have had.
/// </summary>
internal sealed class Deal
{
    private const int KeepsItsOwn = -1;

    private readonly Pile[] _own;

    // Heaviest first. The two arrays below give places in it, by rank.
    private readonly Pile[] _pool;
    private readonly int[] _firstItCanHold;
    private readonly int[] _chosen;

    /// <param name="own">Each winner's pile after the split, by rank.</param>
    /// <param name="capacities">By rank.</param>
    /// <param name="weights">The goods' weights.</param>
    public Deal(Pile[] own, Exact[] capacities, Exact[] weights)
    {
        _own = own;
        var level = own.Select(pile => pile.WithoutHeaviest(weights)).DefaultIfEmpty().Max();
        _pool =
        [
            .. own.Where(pile => pile.Weight >= level)
                .OrderByDescending(pile => pile.Weight)
                .ThenBy(pile => pile.FirstTaken),
        ];

        var poolWeights = Array.ConvertAll(_pool, pile => pile.Weight);
        _firstItCanHold = Array.ConvertAll(capacities, capacity => Remaining.FirstWithin(poolWeights, capacity));
        _chosen = new int[own.Length];
        var left = new Remaining(_pool.Length);
        for (var rank = 0; rank < own.Length; rank++)
        {
            if (own[rank].Weight < level)
            {
                _chosen[rank] = KeepsItsOwn;
                continue;
            }

            _chosen[rank] = left.FirstFrom(_firstItCanHold[rank]);
            left.Take(_chosen[rank]);
        }
    }

    public Pile PileOf(int rank) => PileOf(rank, _chosen[rank]);

    /// <summary>What a winner gets at its own rank, and would get at each lower one among the same winners.</summary>
    public IEnumerable<Pile> PilesFrom(int rank)
    {
        var choice = _chosen[rank];
        yield return PileOf(rank, choice);
        for (var rival = rank + 1; rival < _chosen.Length; rival++)
        {
            choice = AfterFallingBehind(rival, choice);
            yield return PileOf(rank, choice);
        }
    }

    /// <summary>The last of <see cref="PilesFrom"/>.</summary>
    public Pile PileIfLast(int rank)
    {
        var choice = _chosen[rank];
        for (var rival = rank + 1; rival < _chosen.Length; rival++)
        {
            choice = AfterFallingBehind(rival, choice);
        }

        return PileOf(rank, choice);
    }

    // A rival who now chooses sooner takes the pile if it prefers it, and so frees its own, which is the next best.
    private int AfterFallingBehind(int rival, int choice) =>
        _firstItCanHold[rival] <= choice && choice < _chosen[rival] ? _chosen[rival] : choice;

    private Pile PileOf(int rank, int choice) => choice == KeepsItsOwn ? _own[rank] : _pool[choice];
}
