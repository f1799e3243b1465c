using System.Globalization;
using System.Numerics;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>
/// The heaviest bundle that a bidder could get, over every number of bids with which the round would settle. It is
/// never too low. It is exact unless that would take more than a few small partitions, and then a bound stands in.
/// </summary>
public static class MostWeight
{
    private const int MostPartitions = 8;
    private const int MostGoodsToPartition = 300;
    private const int MostGoodsToSearch = 10;

    /// <summary>
    /// Whether <see cref="Of"/> would compute partitions. If not, it gives what <see cref="Bound"/> does.
    /// </summary>
    public static bool NeedsPartitions(RoundTerms terms)
    {
        var isLoneBidderBest = FewestBundles(terms) == 1 && terms.MaxWeight is null;
        var isBoundEnough = terms.Mechanism is Auctioneer.PersonalMechanism or Auctioneer.PositionsMechanism;
        if (isLoneBidderBest || isBoundEnough || terms.Mechanism == Auctioneer.CapacityMechanism)
        {
            return false;
        }

        return terms.Goods.Count <= (IsEf1(terms) ? MostGoodsToPartition : MostGoodsToSearch);
    }

    public static Exact Of(RoundTerms terms, int version, CancellationToken cancel)
    {
        var fewest = FewestBundles(terms);
        var most = Math.Max(fewest, terms.BundlesFor(terms.Roster?.Count ?? Limits.BiddersPerRound));
        var heaviest = Exact.Zero;
        for (var bundles = fewest; bundles <= most; bundles++)
        {
            // The bound only falls as bundles are added, so it also covers every number after this one.
            var bound = BoundAmong(terms, bundles);
            if (bound <= heaviest)
            {
                return heaviest;
            }

            if (bundles - fewest == MostPartitions)
            {
                return bound;
            }

            var first = Auctioneer.Partition(terms, version, bundles, cancel).Bundles[0].Weight;
            heaviest = Max(heaviest, first);
        }

        return heaviest;
    }

    /// <summary>A weight that no bundle of this bidder exceeds, found with no partition.</summary>
    public static Exact Bound(RoundTerms terms, RosterLine? own)
    {
        if (own?.Weights is { } weights)
        {
            return Words.Total(weights.Values);
        }

        if (terms.Mechanism == Auctioneer.PositionsMechanism)
        {
            var fitting = terms.Goods.Select(good => good.Weight).Where(weight => !(weight > terms.MaxWeight));
            return fitting.DefaultIfEmpty().Max();
        }

        return Capacities.Least(BoundAmong(terms, FewestBundles(terms)), own?.Capacity)!.Value;
    }

    /// <summary>The most decimal places of a good's weight, and so of a bundle's.</summary>
    public static int PlacesOf(Terms terms) => terms.Goods.Select(good => PlacesOf(good.Weight)).DefaultIfEmpty().Max();

    /// <summary>A quotient, rounded down to so many decimal places.</summary>
    internal static Exact DivideDown(Exact value, Exact divisor, int places)
    {
        var invariant = CultureInfo.InvariantCulture;
        var shift = Math.Max(PlacesOf(value), PlacesOf(divisor));
        BigInteger Whole(Exact number) => BigInteger.Parse($"{number * Exact.Parse($"1e{shift}")}", invariant);

        var units = Whole(value) * BigInteger.Pow(10, places) / Whole(divisor);
        return Exact.Parse($"{units.ToString(invariant)}e-{places}");
    }

    private static int FewestBundles(RoundTerms terms) => terms.BundlesFor(Math.Max(1, terms.MinBids ?? 1));

    private static bool IsEf1(Terms terms) => terms.Mechanism is "ef1" or "efx" or "round-robin";

    // Under EF1, the heaviest of k bundles leads each other by at most the heaviest good g. So the total T is at least
    // W + (k − 1)(W − g), and W ≤ g + (T − g) / k.
    private static Exact BoundAmong(RoundTerms terms, int bundles)
    {
        var bound = Words.Total(terms.Goods.Select(good => good.Weight));
        if (IsEf1(terms) && bundles > 1)
        {
            var largest = terms.Goods.Select(good => good.Weight).DefaultIfEmpty().Max();

            // A bundle's weight has no more decimal places than its goods have, so rounding down keeps the bound.
            bound = largest + DivideDown(bound - largest, bundles, PlacesOf(terms));
        }

        return terms.MaxWeight is { } limit && limit < bound ? limit : bound;
    }

    private static Exact Max(Exact left, Exact right) => left > right ? left : right;

    private static int PlacesOf(Exact value) => value.ToString().Split('.') is [_, var fraction] ? fraction.Length : 0;
}
