using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Makes the best of a market that ran out of steps. It proves nothing itself; the certificate measures the result.
/// </summary>
internal sealed class Repair<T>(Valuations<T> table, Holdings<T> holdings, StepBudget budget)
    where T : struct, IBinaryInteger<T>
{
    /// <summary>Gives every bidder something, along augmenting paths. True if that is proven impossible.</summary>
    public bool FindsShortage()
    {
        var wantedBy = new int[table.Bidders];
        var roots = new int[table.Bidders];
        while (budget.Spend(table.Bidders))
        {
            int[] empty = [.. Enumerable.Range(0, table.Bidders).Where(bidder => T.IsZero(holdings.Values[bidder]))];
            if (empty.Length == 0 || !Augment(empty, wantedBy, roots))
            {
                return empty.Length > 0;
            }
        }

        return false;
    }

    /// <summary>Moves single goods for as long as that raises the product of the values.</summary>
    public void MoveGoods()
    {
        for (var moved = true; moved; )
        {
            moved = false;
            for (var good = 0; good < table.Goods && budget.Spend(4 + (4L * table.EntriesFor(good).Length)); good++)
            {
                moved |= holdings.Entries[good] != Dealing.Nobody && TryMove(good);
            }
        }
    }

    /// <summary>
    /// Grows disjoint trees from all empty bidders at once, each until it finds a bidder with a good to spare.
    /// </summary>
    private bool Augment(int[] empty, int[] wantedBy, int[] roots)
    {
        Array.Fill(roots, Dealing.Nobody);
        Array.ForEach(empty, bidder => roots[bidder] = bidder);
        var queue = new Queue<int>(empty);
        var served = false;
        while (queue.TryDequeue(out var bidder))
        {
            var root = roots[bidder];
            budget.Spend(8 + (6L * (table.End(bidder) - table.First(bidder))));
            for (var entry = table.First(bidder); entry < table.End(bidder) && T.IsZero(holdings.Values[root]); entry++)
            {
                var holder = holdings.Holder(table.GoodOf[entry]);
                if (!T.IsZero(holdings.ValueWithout(table.GoodOf[entry])))
                {
                    served = true;
                    holdings.Give(entry);
                    for (var giver = bidder; giver != root; giver = table.BidderOf[wantedBy[giver]])
                    {
                        holdings.Give(wantedBy[giver]);
                    }
                }
                else if (roots[holder] == Dealing.Nobody)
                {
                    roots[holder] = root;
                    wantedBy[holder] = entry;
                    queue.Enqueue(holder);
                }
            }
        }

        return served;
    }

    // The product rises exactly when the good adds a greater part to the taker than to what its holder keeps.
    private bool TryMove(int good)
    {
        int held = holdings.Entries[good],
            best = held;
        var rest = holdings.ValueWithout(good);
        foreach (var entry in table.EntriesFor(good))
        {
            var value = holdings.Values[table.BidderOf[entry]];
            if (entry != held && Whole.IsLess(table.Weights[best], rest, table.Weights[entry], value))
            {
                best = entry;
                rest = value;
            }
        }

        holdings.Give(best);
        return best != held;
    }
}
