using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>What is proven of an allocation under the bidders' own weights.</summary>
internal static class PersonalCertificate
{
    // The n-th dearest good is scaled to 2^40. Goods over 2^21 times dearer outweigh all the cheaper ones together.
    private const long PivotLog = 40L << Logarithm.FractionBits;
    private const long GiantLog = 61L << Logarithm.FractionBits;

    /// <summary>Each bidder judges every other bundle by its own weights.</summary>
    public static Envy EnvyOf<T>(Valuations<T> table, int[] owners, T[] values)
        where T : struct, IBinaryInteger<T>
    {
        var sizes = new int[table.Bidders];
        Array.ForEach(owners, owner => sizes[owner]++);
        var views = new (T Sum, T Most, T Least, int Count)[table.Bidders];
        var (ef1, efx) = (true, true);
        for (var bidder = 0; bidder < table.Bidders; bidder++)
        {
            for (var entry = table.First(bidder); entry < table.End(bidder); entry++)
            {
                ref var view = ref views[owners[table.GoodOf[entry]]];
                var weight = table.Weights[entry];
                view = (
                    view.Sum + weight,
                    T.Max(view.Most, weight),
                    view.Count == 0 ? weight : T.Min(view.Least, weight),
                    view.Count + 1
                );
            }

            for (var entry = table.First(bidder); entry < table.End(bidder); entry++)
            {
                var other = owners[table.GoodOf[entry]];
                var (sum, most, least, count) = views[other];
                ef1 &= sum - most <= values[bidder];
                efx &= sum - (count < sizes[other] ? T.Zero : least) <= values[bidder];
                views[other] = default;
            }
        }

        return new Envy(ef1, efx);
    }

    /// <summary>
    /// For any rates, no bidder gets more weight from a good than its price times the bidder's rate. So the best
    /// product is at most that of the rates times the best product under common weights equal to the prices, which
    /// pouring bounds.
    /// </summary>
    public static int NashRatio<T>(Valuations<T> table, T[] values, long[] rates)
        where T : struct, IBinaryInteger<T>
    {
        if (values.Contains(T.Zero))
        {
            return 0;
        }

        long[] prices = [.. OpeningMarket.Prices(table, rates).Where(price => price > long.MinValue).OrderDescending()];
        if (prices.Length == table.Weights.Length)
        {
            // No two bidders value the same good, so each has all that it wants.
            return Ratio.One;
        }

        var bound = PouredLog(prices, table.Bidders) + (Logarithm.Error * table.Bidders);
        Array.ForEach(rates, rate => bound += rate);
        return Ratio.OfMeans(long.CreateSaturating(bound - Logarithm.OfProduct<T>(values)), table.Bidders);
    }

    private static Int128 PouredLog(long[] prices, int bundles)
    {
        var shift = prices[bundles - 1] - PivotLog;
        var giants = prices.Count(price => price - shift > GiantLog);
        var scaled = Array.ConvertAll(prices[giants..], price => (Int128)PowerAbove(price - shift));
        StableSort.Descending(scaled);
        var rest = new Instance<Int128>(scaled, bundles - giants);
        var core = rest.Core();
        var log =
            ((Int128)shift * rest.Bundles)
            + (core.Bundles * (Logarithm.Above(core.Total) - Logarithm.Below(core.Bundles)));
        Array.ForEach(prices[..giants], price => log += price);
        Array.ForEach(scaled[..(rest.Bundles - core.Bundles)], price => log += Logarithm.Above(price));
        return log;
    }

    /// <summary>A whole number just above 2 raised to the logarithm: guessed in doubles, checked in integers.</summary>
    private static long PowerAbove(long logarithm)
    {
        var power = (long)Logarithm.Power(logarithm + Logarithm.Error) + 1;
        while (Logarithm.Below(power) < logarithm)
        {
            power += (power >> 30) + 1;
        }

        return power;
    }
}
