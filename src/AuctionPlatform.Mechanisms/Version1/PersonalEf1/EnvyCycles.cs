using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// The envy-cycle elimination of Lipton, Markakis, Mossel and Saberi. The invariant is EF1: a good joins a bundle
/// that none of those who value the good envy, so taking it out again ends any new envy. Where all of them are
/// envied, some envy each other in a cycle, and each of those takes the bundle that it prefers.
/// </summary>
internal sealed class EnvyCycles<T>(Valuations<T> table, CancellationToken cancel)
    where T : struct, IBinaryInteger<T>
{
    private readonly int[] _bundleOfBidder = [.. Enumerable.Range(0, table.Bidders)];
    private readonly int[] _bundleOfGood = [.. Enumerable.Repeat(Dealing.Nobody, table.Goods)];
    private readonly Dictionary<(int Bidder, int Bundle), T> _weights = [];

    /// <summary>Adds a good to a bidder's bundle, whoever envies it.</summary>
    public void Give(int good, int bidder)
    {
        var bundle = _bundleOfBidder[bidder];
        _bundleOfGood[good] = bundle;
        foreach (var entry in table.EntriesFor(good))
        {
            var view = (table.BidderOf[entry], bundle);
            _weights[view] = _weights.GetValueOrDefault(view) + table.Weights[entry];
        }
    }

    /// <summary>Gives a good to one who values it: to this bidder, unless it is envied.</summary>
    public void Place(int good, int bidder)
    {
        // Each bidder on the path envies the one before it. A turn of a cycle ends some envy and adds none.
        List<int> path = [bidder];
        while (MostEnviousOf(path[^1], good) is { } envier)
        {
            cancel.ThrowIfCancellationRequested();
            var cycleStart = path.IndexOf(envier);
            if (cycleStart < 0)
            {
                path.Add(envier);
                continue;
            }

            Turn(path[cycleStart..]);
            path = [bidder];
        }

        Give(good, path[^1]);
    }

    /// <summary>Each good's bidder, or <see cref="Dealing.Nobody"/>.</summary>
    public int[] Holders()
    {
        var bidderOfBundle = new int[table.Bidders];
        for (var bidder = 0; bidder < table.Bidders; bidder++)
        {
            bidderOfBundle[_bundleOfBidder[bidder]] = bidder;
        }

        return Array.ConvertAll(_bundleOfGood, bundle => bundle == Dealing.Nobody ? bundle : bidderOfBundle[bundle]);
    }

    public T[] OwnWeights() => [.. Enumerable.Range(0, table.Bidders).Select(bidder => WeightTo(bidder, bidder))];

    private T WeightTo(int bidder, int holder) => _weights.GetValueOrDefault((bidder, _bundleOfBidder[holder]));

    // Any envier would do. The most envious one tends to be poor and unenvied, which keeps the path short.
    private int? MostEnviousOf(int holder, int good)
    {
        int? envier = null;
        var mostEnvy = T.Zero;
        foreach (var entry in table.EntriesFor(good))
        {
            var bidder = table.BidderOf[entry];
            var envy = WeightTo(bidder, holder) - WeightTo(bidder, bidder);
            if (envy > mostEnvy)
            {
                envier = bidder;
                mostEnvy = envy;
            }
        }

        return envier;
    }

    private void Turn(List<int> cycle)
    {
        var envied = _bundleOfBidder[cycle[^1]];
        foreach (var bidder in cycle)
        {
            (_bundleOfBidder[bidder], envied) = (envied, _bundleOfBidder[bidder]);
        }
    }
}
