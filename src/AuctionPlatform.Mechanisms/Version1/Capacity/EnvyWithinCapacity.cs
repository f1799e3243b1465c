namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Whether a winner prefers a part of another's pile that it could hold, once that part's heaviest good is removed
/// (EF1), or its lightest (EFX). That is a subset-sum problem, so a search that runs out of steps claims nothing.
/// </summary>
internal sealed class EnvyWithinCapacity(Pile[] piles, Exact[] capacities, Exact[] weights)
{
    private const int StepLimit = 20_000;

    private int _steps;

    public Envy Find()
    {
        // Rules 2 and 3 give EF1 by themselves. Rule 4 takes from the last winner alone, so only it can have lost that.
        var ef1 = piles.Length == 0 || !MayEnvy(piles.Length - 1, removesHeaviest: true);
        var efx = ef1 && !Enumerable.Range(0, piles.Length).Any(rank => MayEnvy(rank, removesHeaviest: false));
        return new Envy(ef1, efx);
    }

    private bool MayEnvy(int rank, bool removesHeaviest)
    {
        var own = piles[rank].Weight;
        if (own == capacities[rank])
        {
            return false;
        }

        foreach (var other in piles.Where(other => other.Weight > own))
        {
            var removed = removesHeaviest ? other.Goods[0] : other.Goods[^1];
            if (other.Weight - weights[removed] <= own)
            {
                continue;
            }

            if (other.Weight <= capacities[rank])
            {
                return true;
            }

            var goods = removesHeaviest ? other.Goods.Reverse() : other.Goods;
            if (MayHaveBetterPart(goods.Select(good => weights[good]), own, capacities[rank]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether some good fits beside earlier goods that together outweigh the winner's own pile.</summary>
    private bool MayHaveBetterPart(IEnumerable<Exact> goods, Exact own, Exact capacity)
    {
        HashSet<Exact> sumsWithinOwn = [Exact.Zero];
        Exact? leastAboveOwn = null;
        foreach (var good in goods)
        {
            _steps += sumsWithinOwn.Count;
            if (leastAboveOwn + good <= capacity || _steps > StepLimit)
            {
                return true;
            }

            foreach (var sum in sumsWithinOwn.Select(sum => sum + good).ToArray())
            {
                if (sum <= own)
                {
                    sumsWithinOwn.Add(sum);
                }
                else
                {
                    leastAboveOwn = Capacities.Least(leastAboveOwn, sum);
                }
            }
        }

        return false;
    }
}
